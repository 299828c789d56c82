#pragma once

#include <memory>

#include "core/join/model/result.hpp"
#include "core/join/model/run_options.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// The exact join of some queries, planned and prepared once, to be run in as many parts as wanted.
class ExactJoin {
 public:
  /// For the queries that `options` ask for.
  ExactJoin(const Workload& workload, const Question& question, const RunOptions& options,
            const Progress& progress);
  ~ExactJoin();
  ExactJoin(const ExactJoin&) = delete;
  ExactJoin& operator=(const ExactJoin&) = delete;

  /// Of those of its queries that `options` ask for. The time leaves out the preparation.
  [[nodiscard]] JoinResult run(const RunOptions& options, const Progress& progress) const;

 private:
  struct Prepared;
  std::unique_ptr<Prepared> prepared_;
};

/// Every pair within the threshold, or each query's k nearest rows: run_join() with the `exact`
/// preset.
JoinResult exact_join(const Workload& workload, const Question& question,
                      const RunOptions& options = {}, const Progress& progress = {});

/// The true matches of one query, ascending by row, by a plain scan.
std::vector<Match> exact_matches(const Workload& workload, const Question& question, RowId query);

}  // namespace joinscope
