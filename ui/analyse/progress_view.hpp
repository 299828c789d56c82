#pragma once

#include "ui/analyse/experiment_view.hpp"
#include "ui/analyse/lineup.hpp"

namespace joinscope {

/// How many of its matches the selected query has met after each step, by each method.
class ProgressView : public ExperimentView {
 public:
  ProgressView(AppState& state, Lineup& lineup);

  [[nodiscard]] bool uses_lineup() const override { return true; }
  [[nodiscard]] QString hint() const override {
    return tr("It follows the query that is selected in any workspace.");
  }

 private:
  struct Asked {
    RowId query = kNoRow;
    std::vector<RunSpec> runs;

    bool operator==(const Asked&) const = default;
  };
  struct Answer {
    std::size_t matches = 0;
    /// One for each of the runs.
    std::vector<MatchCurve> curves;
  };

  void start() override;
  void stop() override { job_.cancel(); }
  void forget() override { answer_.reset(); }
  [[nodiscard]] bool busy() const override { return job_.running(); }
  [[nodiscard]] std::optional<QString> objection() const override;
  void draw() override;

  Lineup& lineup_;
  ChartCard& card_;
  /// Of the answer, or of the one on its way.
  Asked question_;
  std::optional<Answer> answer_;
  Job job_;
};

}  // namespace joinscope
