#pragma once

#include <optional>
#include <string>

#include "core/api/project.hpp"
#include "core/join/model/recall_figures.hpp"
#include "core/project/cache/artifact_store.hpp"

namespace joinscope {

struct ExactPlan;

/// The method `auto`: the cheapest of the exact join, a join on cells and the graphs that exist,
/// among those that reach the spec's target with a margin on a seeded sample. It builds no graph,
/// and spends little beside what the join will take. The choice rests on counted work, so it
/// repeats. Under k, a saved or built index gets the least ef or nprobe that reaches the target.
Plan plan_join(const Project& project, const JoinSpec& spec, const Progress& progress = {},
               bool may_swap = false);

/// Whether cells are worth trying, where the exact join takes so long on one core and they cost
/// this share of it before any pair is found.
bool cells_may_pay(Metric metric, double target_recall, double exact_seconds, double cells_share);

/// The cheaper of the exact join and a join on cells.
Method plan_without_graphs(const Project& project, const JoinSpec& spec, const Progress& progress);

/// Names the spec's sides, filters and question in the project's store.
ArtifactKey question_key(const Workload& workload, const JoinSpec& spec);

/// Why the exact join should run in place of the spec's NN-Map, if its filter keeps so few rows
/// that it costs less than the map's join with all that must be built for it. Every exemption is
/// made here.
std::optional<std::string> filter_calls_for_scan(const Project& project, const JoinSpec& spec,
                                                 const Progress& progress = {});
/// The plan by which that was judged, for the exact join to follow; or null.
std::shared_ptr<const ExactPlan> kept_exact_plan(const Project& project, const JoinSpec& spec);

/// A line for the user where most queries are out of distribution and `config` is not safe then.
std::optional<std::string> ood_warning(const JoinInputs& inputs, const Method& config);

}  // namespace joinscope
