#pragma once

#include <array>
#include <memory>
#include <optional>

#include "core/api/experiments.hpp"
#include "ui/analyse/experiment_view.hpp"

class QComboBox;

namespace joinscope {

/// Two methods, query by query. In each array the method comes first, and then its baseline.
class VersusView : public ExperimentView {
 public:
  explicit VersusView(AppState& state);
  [[nodiscard]] QString hint() const override {
    return tr("Click a cell or a bar to select its queries.");
  }

 private:
  struct Duel {
    std::array<Method, 2> configs;
    Question question;
    bool operator==(const Duel&) const = default;
  };
  struct Outcomes {
    TruthPtr truth;
    std::array<JoinInputs, 2> inputs;
    std::array<std::vector<QueryOutcome>, 2> queries;
    OutcomeTable table;
    /// By true matches, and then by what each of the two found.
    std::array<std::vector<MatchBucket>, 3> buckets;
  };
  struct Approaches {
    std::size_t queries = 0;
    std::array<ApproachCurve, 2> curves;
  };

  void start() override;
  void stop() override;
  void forget() override;
  [[nodiscard]] bool busy() const override { return join_job_.running() || trace_job_.running(); }
  void draw() override;
  void start_traces();
  void draw_table();
  void draw_buckets();
  void draw_approaches();
  [[nodiscard]] Duel chosen_duel() const;
  [[nodiscard]] Style style_of(std::size_t side) const;
  [[nodiscard]] Selection cell_selection(std::size_t id) const;
  [[nodiscard]] Selection bucket_selection(std::size_t id) const;

  std::array<QComboBox*, 2> choices_;
  ChartCard& table_card_;
  ChartCard& approach_card_;
  ChartCard& buckets_card_;
  /// Of the outcomes, or of those on their way.
  Duel duel_;
  std::shared_ptr<const Outcomes> outcomes_;
  std::optional<Approaches> approaches_;
  Job join_job_;
  Job trace_job_;
};

}  // namespace joinscope
