#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "core/api/experiments.hpp"
#include "ui/analyse/experiment_view.hpp"

class QDoubleSpinBox;

namespace joinscope {

/// The OOD scores, what they say of recall, and what the cut-off buys.
class OodView : public ExperimentView {
 public:
  explicit OodView(AppState& state);
  [[nodiscard]] QString hint() const override {
    return tr("Click a bar or a dot to select its queries.");
  }

 private:
  /// These do not depend on the settings.
  struct Scores {
    JoinInputs inputs;
    ScoreHistogram histogram;
  };
  struct Outcomes {
    TruthPtr truth;
    OodStudy study;
    std::vector<JoinEffect> effects;
    std::optional<double> predictive_power;
  };

  void start() override;
  void stop() override;
  void forget() override;
  [[nodiscard]] bool busy() const override { return scores_job_.running() || study_job_.running(); }
  [[nodiscard]] std::optional<QString> objection() const override;
  void draw() override;
  void start_study();
  void draw_cutoff(double cutoff);
  void draw_recall();
  void draw_neighbourhood();
  void set_cutoff(double cutoff);
  void select(std::size_t id);

  QDoubleSpinBox* cutoff_;

  ChartCard& histogram_card_;
  ChartCard& neighbourhood_card_;
  ChartCard& recall_card_;
  ChartCard& cutoff_card_;
  std::shared_ptr<const Scores> scores_;
  std::optional<Outcomes> outcomes_;
  /// The switches and the threshold of the outcomes, or of those on their way.
  std::pair<Walk, double> studied_;
  Job scores_job_;
  Job study_job_;
};

}  // namespace joinscope
