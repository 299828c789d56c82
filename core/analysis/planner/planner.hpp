#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/project/project.hpp"

namespace joinscope {

struct ExactPlan;

/// One configuration as it did on the sample. Work is in the units of JoinStats::work.
struct Trial {
  Method config;
  double recall = 1;
  /// The recall less a margin for the luck of the sample.
  double assured_recall = 1;
  /// For the whole join.
  double work = 0;
};

struct Plan {
  Method config;
  double estimated_recall = 1;
  /// What was chosen and why, in a sentence or two.
  std::string reason;
  /// The exact join first.
  std::vector<Trial> trials;
  /// What choosing took, without the builds.
  double seconds = 0;
  /// `config` is for the spec with its sides swapped.
  bool swapped = false;
  /// The exact join stands in for the NN-Map that was asked for.
  bool replaces_map = false;
};

/// The method `auto`: the cheapest of the exact join, a join on cells and the graphs that exist,
/// among those that reach the spec's target with a margin on a seeded sample. It builds no graph,
/// and spends little beside what the join will take. The choice rests on counted work, so it
/// repeats. Under k, a saved or built index gets the least ef or nprobe that reaches the target.
Plan plan_join(const Project& project, const JoinSpec& spec, const Progress& progress = {},
               bool may_swap = false);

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
