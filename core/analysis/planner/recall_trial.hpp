#pragma once

#include <optional>
#include <vector>

#include "core/analysis/planner/planner.hpp"
#include "core/join/recall.hpp"

namespace joinscope {

/// A seeded sample of queries with their true matches, to try configurations on.
class RecallTrial {
 public:
  /// The sample grows until it could show that the target is met, or has `most` queries.
  RecallTrial(const Project& project, const JoinSpec& spec, std::size_t most,
              const Progress& progress);

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  /// Whether a flawless run on this sample would assure `target`.
  [[nodiscard]] bool can_assure(double target) const { return best_case_ >= target; }

  /// Nothing if a first few queries show that it would cost well over `work_limit`.
  [[nodiscard]] std::optional<Trial> run(const JoinInputs& inputs, const JoinConfig& config,
                                         double work_limit, const Progress& progress) const;

 private:
  [[nodiscard]] double sampled_share() const;

  double threshold_;
  std::size_t queries_ = 0;
  std::vector<RowId> rows_;
  /// How many true matches each of `rows_` has. No method reports a false pair, so counts suffice.
  std::vector<Recall> flawless_;
  double best_case_ = 0;
};

}  // namespace joinscope
