#pragma once

#include "ui/results/cleaning.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

class ChartView;

/// A threshold chosen by looking: a histogram with a line to drag, and the threshold that fits the
/// user's marks.
class ThresholdPanel : public QWidget {
 public:
  explicit ThresholdPanel(Cleaning& cleaning);

 private:
  void drag_to(double shown, bool released);
  void show_all();
  void show_histogram();
  void show_fit();
  [[nodiscard]] double threshold() const { return dragged_.value_or(state_.threshold()); }

  AppState& state_;
  ChartView* histogram_;
  QLabel* note_ = named(make_paragraph({}, "muted"), tr("Share with a match"));
  QLabel* marks_ = named(make_paragraph({}, "muted"), tr("Your marks"));
  QPushButton* use_fit_ = make_button(tr("Use it"), tr("Take the threshold that fits your marks"));
  std::optional<double> dragged_;
};

}  // namespace joinscope
