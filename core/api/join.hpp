// Joining and top-k search.
#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <optional>

#include "core/analysis/planner/checked_join.hpp"
#include "core/analysis/planner/least_width.hpp"
#include "core/analysis/planner/planner.hpp"
#include "core/analysis/planner/threshold_advice.hpp"
#include "core/api/project.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/join.hpp"
#include "core/join/model/transpose.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/recall.hpp"
#include "core/join/top_k.hpp"

namespace joinscope {

/// Under `auto`, has the planner choose the document's switches, and returns its plan; also where a
/// filter calls for the exact join. With `may_swap` it may exchange the document's sides.
std::optional<Plan> settle(Document& document, const Progress& progress = {},
                           bool may_swap = false);

/// All pairs at once. The spec has a threshold or k, and its switches are taken as they stand.
JoinResult join(const Project& project, const JoinSpec& spec, const Progress& progress = {});

struct JoinOutcome {
  JoinInputs inputs;
  JoinStats stats;
  std::size_t pairs = 0;
  /// Set by whoever knows them.
  std::optional<Recall> recall;
  std::optional<Plan> plan;
  /// From a sample, for switches that no plan vouches for.
  std::optional<double> estimated_recall;
};

/// The same join in bounded memory; unless it is to be `turned_round`, so that the pairs are listed
/// by data row.
JoinOutcome join(const Project& project, const JoinSpec& spec, const PairSink& sink,
                 bool turned_round = false, const Progress& progress = {});

}  // namespace joinscope
