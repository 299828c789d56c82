#pragma once

#include <QWidget>

namespace joinscope {

class AppState;
class RowsMap;
struct Subject;

/// Which rows match, and which to keep.
class ResultsPage : public QWidget {
 public:
  explicit ResultsPage(AppState& state);

  /// For the window's menu.
  [[nodiscard]] const QList<QAction*>& exports() const { return exports_; }

 private:
  void point_out(const Subject& subject);

  AppState& state_;
  RowsMap* map_;
  QList<QAction*> exports_;
};

}  // namespace joinscope
