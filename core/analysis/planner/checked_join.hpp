// A join together with the check of its recall. In all of these the spec's method is settled, and
// `automatic` says whether the planner chose it. A run that tunes itself (the planner's choice, or
// cells without an nprobe) is repeated until it passes its check. Any other run is only checked.
#pragma once

#include "core/api/project.hpp"
#include "core/join/join.hpp"
#include "core/join/model/recall_figures.hpp"
#include "core/results/dedup.hpp"

namespace joinscope {

struct CheckOptions {
  /// Counts all true pairs afterwards. This changes the figures, and never the pairs.
  bool complete = false;
  /// The pairs are listed by data row. All of them are then held at once.
  bool turned_round = false;
};

struct CheckedJoin {
  /// What ran in the end.
  JoinInputs inputs;
  Method method;
  JoinStats stats;
  std::size_t pairs = 0;
  RecallCheck check;
  /// For each query row, where the whole table was asked for.
  std::vector<QueryWork> work;
};

/// In bounded memory. A run that tunes itself gives nothing to `sink` before it has passed.
CheckedJoin checked_join(const Project& project, const JoinSpec& spec, const PairSink& sink,
                         const CheckOptions& options = {}, const Progress& progress = {});
CheckedJoin checked_join(const Project& project, const JoinSpec& spec, PairTable& whole,
                         const CheckOptions& options = {}, const Progress& progress = {});

/// The recall is that of the join which deduplicate() runs, in which copies count once.
CheckedJoin checked_dedup(const Project& project, const JoinSpec& spec, const DedupOptions& options,
                          RowDecisions& decisions, const Progress& progress = {});

struct Mended {
  JoinInputs inputs;
  Method method;
};

/// What checked_join() runs in the end, so that a query can be traced as it ran there. For a run
/// that tunes itself, this takes the whole join once.
Mended as_joined(const Project& project, const JoinSpec& spec, const Progress& progress = {});

}  // namespace joinscope
