#pragma once

#include <QWidget>
#include <array>
#include <optional>

#include "ui/compare/comparison.hpp"

class QHBoxLayout;
class QLabel;
class QLineEdit;

namespace joinscope {

class ChartView;
class ComparePane;
class LegendStrip;
class Segmented;

/// One query under two configurations, side by side, with one camera and one play head.
class ComparePage : public QWidget {
 public:
  explicit ComparePage(AppState& state);

 protected:
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

 private:
  QWidget* make_bar(QWidget* details);
  void add_query_chooser(QHBoxLayout& row);
  QWidget* make_sides();
  QWidget* make_details();
  void go_to_typed_query();
  void go_to_dispute(int by);
  void show_joins();
  /// Gives the panes one subject and one legend.
  void show_both();
  void plot();

  AppState& state_;
  Comparison comparison_;
  std::array<ComparePane*, 2> panes_;
  QLineEdit* query_;
  std::array<QAction*, 2> disputes_{};
  /// The place among the disputed queries that was last gone to.
  std::optional<std::ptrdiff_t> dispute_;
  QLabel* joins_;
  Segmented* view_;
  LegendStrip* legend_;
  ChartView* chart_;
};

}  // namespace joinscope
