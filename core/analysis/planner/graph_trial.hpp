#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "core/api/project.hpp"

namespace joinscope {

/// The true pairs of a seeded sample of queries, on which the planner tries walks of a graph.
class GraphTrial {
 public:
  /// The sample grows until it has enough matches, or has cost `budget`. The true pairs of one
  /// query cost `query_work`. Both are in the units of JoinStats::work.
  GraphTrial(const Project& project, const JoinSpec& spec, double query_work, double budget,
             const Progress& progress);

  [[nodiscard]] std::size_t size() const { return sample_.size(); }
  /// What making it has cost.
  [[nodiscard]] double work() const { return query_work_ * static_cast<double>(size()); }
  /// What it will cost to show that the finished run reaches the target. The fewer queries have a
  /// match, the more that is.
  [[nodiscard]] double checking_work() const { return checking_work_; }

  /// Nothing if a first few queries show that it would cost well over `work_limit`.
  [[nodiscard]] std::optional<Trial> run(const JoinInputs& inputs, const Method& config,
                                         double work_limit, const Progress& progress) const;

 private:
  Question question_;
  double query_work_;
  double queries_;
  double checking_work_ = HUGE_VAL;
  std::vector<RowId> sample_;
  PairTable truth_;
};

}  // namespace joinscope
