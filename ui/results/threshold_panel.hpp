#pragma once

#include <array>

#include "ui/results/cleaning.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

class ChartView;
class PairCard;

/// A threshold chosen by looking: a histogram with a line to drag, real pairs from either side of
/// the line, and the threshold that fits the user's marks.
class ThresholdPanel : public QWidget {
 public:
  explicit ThresholdPanel(Cleaning& cleaning);

 private:
  PairCard* make_card(bool inside);
  void drag_to(double threshold, bool released);
  void show_all();
  void show_histogram();
  void show_examples();
  void show_fit();
  [[nodiscard]] double threshold() const { return dragged_.value_or(state_.threshold()); }

  Cleaning& cleaning_;
  AppState& state_;
  ChartView* histogram_;
  QLabel* note_ = named(make_paragraph({}, "muted"), tr("Share with a match"));
  QLabel* marks_ = named(make_paragraph({}, "muted"), tr("Your marks"));
  QPushButton* use_fit_ = make_button(tr("Use it"), tr("Take the threshold that fits your marks"));
  /// Outside, then inside; and how many pairs each has moved away from the line.
  std::array<PairCard*, 2> cards_{};
  std::array<std::size_t, 2> skipped_{};
  std::optional<double> dragged_;
};

}  // namespace joinscope
