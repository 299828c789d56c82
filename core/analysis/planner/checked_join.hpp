#pragma once

#include "core/join/model/recall_figures.hpp"
#include "core/project/project.hpp"
#include "core/results/dedup.hpp"

namespace joinscope {

/// Gets runs of consecutive queries, in order.
using PairSink = std::function<void(const PairTable&)>;

struct CheckOptions {
  /// Against the exact answer, and not on a sample.
  bool complete = false;
  /// The pairs are listed by data row.
  bool turned_round = false;
};

struct CheckedJoin {
  JoinInputs inputs;
  Method method;
  JoinStats stats;
  std::size_t pairs = 0;
  RecallCheck check;
  std::vector<QueryWork> work;
};

/// The spec's join with a check of its recall: in bounded memory, or with all pairs at once.
CheckedJoin checked_join(const Project& project, const JoinSpec& spec, const PairSink& sink,
                         const CheckOptions& options = {}, const Progress& progress = {});
CheckedJoin checked_join(const Project& project, const JoinSpec& spec, PairTable& whole,
                         const CheckOptions& options = {}, const Progress& progress = {});
CheckedJoin checked_dedup(const Project& project, const JoinSpec& spec, const DedupOptions& options,
                          Fates& fates, const Progress& progress = {});

struct Mended {
  JoinInputs inputs;
  Method method;
};

/// What the checked join runs on.
Mended as_joined(const Project& project, const JoinSpec& spec, const Progress& progress = {});

}  // namespace joinscope
