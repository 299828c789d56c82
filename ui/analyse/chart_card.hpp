#pragma once

#include <QFrame>
#include <functional>

#include "ui/render/chart_view.hpp"
#include "ui/state/app_state.hpp"

class QLabel;

namespace joinscope {

/// A chart with its heading, a sentence on what it shows, and its export menu.
class ChartCard : public QFrame {
 public:
  /// `name` is the stem of the files that the chart is exported to.
  ChartCard(AppState& state, const QString& name, const QString& heading);

  [[nodiscard]] ChartView& view() const { return *view_; }
  /// Checked while the card is to have all the room.
  [[nodiscard]] QAction& enlarge_action() const { return *enlarge_; }
  void set_heading(const QString& heading);
  void present(Chart chart, const QString& finding = {});
  /// While newer numbers are on their way: fades what is there, or else says `text`.
  void await(const QString& text);
  void clear(const QString& text);

  /// Or the wrapping sentence would make the grid give every card its preferred height.
  [[nodiscard]] bool hasHeightForWidth() const override { return false; }

 private:
  ChartView* view_;
  QLabel* heading_;
  QLabel* finding_;
  QAction* enlarge_;
  QWidget* export_;
};

/// Asks for a file name that ends in `suffix`, has `write` write it, and tells how that went.
void export_file(QWidget* parent, AppState& state, const QString& stem, const QString& suffix,
                 const std::function<void(const QString& file)>& write);

}  // namespace joinscope
