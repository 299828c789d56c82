#pragma once

#include <QWidget>

namespace joinscope {

class AppState;
class FileController;
class RowsMap;
struct Subject;

/// Which rows match, and which to keep.
class ResultsPage : public QWidget {
 public:
  ResultsPage(AppState& state, FileController& files);

  /// For the window's menu.
  [[nodiscard]] const QList<QAction*>& exports() const { return exports_; }

 private:
  void point_out(const Subject& subject);

  AppState& state_;
  RowsMap* map_;
  QList<QAction*> exports_;
};

}  // namespace joinscope
