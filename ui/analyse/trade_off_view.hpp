#pragma once

#include "ui/analyse/timed_view.hpp"

class QComboBox;

namespace joinscope {

/// Latency against recall, over queue sizes and over the convergence threshold; with k, over
/// ef or nprobe.
class TradeOffView : public TimedView {
 public:
  TradeOffView(AppState& state, RunBook& book, Lineup& lineup);

 private:
  [[nodiscard]] std::vector<RunRequest> requests() const override;
  [[nodiscard]] std::optional<RunRequest> marked_request() const override;
  [[nodiscard]] Method curve_config(Method config) const override;
  void draw_runs(const std::vector<SweepRun>& runs) override;
  /// Of the runs that `belongs` accepts, with `knob` on the labels.
  void draw_curves(ChartCard& card, std::vector<SweepRun> runs, bool (*belongs)(const SweepRun&),
                   const Knob& knob);
  [[nodiscard]] std::vector<RunRequest> width_requests(
      const std::vector<RunSpec>& contenders) const;
  void draw_widths(const std::vector<SweepRun>& runs);
  void name_cards();
  [[nodiscard]] CostAxis cost_axis() const;
  [[nodiscard]] ChartPoint cost_point(const SweepRun& run) const;
  [[nodiscard]] QString verdict(const std::vector<SweepRun>& front) const;

  QComboBox* axis_;
  ChartCard& beams_;
  ChartCard& convergences_;
};

}  // namespace joinscope
