#pragma once

#include <QFrame>
#include <QLabel>
#include <QToolButton>
#include <functional>

#include "ui/render/chart_view.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// A chart, and a sentence on what it shows.
struct Figure {
  Chart chart;
  QString finding;
};

/// A figure with its heading and its export menu.
class ChartCard : public QFrame {
 public:
  /// `name` is the stem of the files that the chart is exported to.
  ChartCard(AppState& state, const QString& name, const QString& heading);

  [[nodiscard]] ChartView& view() const { return *view_; }
  /// Checked while the card is to have all the room.
  [[nodiscard]] QAction& enlarge_action() const { return *enlarge_; }
  /// `clicked` gets the id of a point.
  void on_point(const std::function<void(std::size_t)>& clicked);
  void set_heading(const QString& heading);
  void present(Figure figure);
  /// While newer numbers are on their way: fades what is there, or else says `text`.
  void await(const QString& text);
  void clear(const QString& text) { present({{.empty_text = text}}); }

  /// Or the wrapping sentence would make the grid give every card its preferred height.
  [[nodiscard]] bool hasHeightForWidth() const override { return false; }

 private:
  ChartView* view_ = new ChartView;
  QLabel* heading_;
  QLabel* finding_;
  QAction* enlarge_;
  QToolButton* export_;
};

}  // namespace joinscope
