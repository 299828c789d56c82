#pragma once

#include <QWidget>

namespace joinscope {

class AppState;
class Cleaning;
class RowsMap;
struct Subject;

/// Which rows match, and which to keep.
class ResultsPage : public QWidget {
  Q_OBJECT

 public:
  explicit ResultsPage(AppState& state);

  /// For the window's menu.
  [[nodiscard]] const QList<QAction*>& exports() const { return exports_; }
  /// Whether its question is answered by the join, whose settings then apply.
  [[nodiscard]] bool has_threshold() const;

 signals:
  void topic_changed();

 private:
  void emphasise_answer();
  void point_out(const Subject& subject);

  AppState& state_;
  Cleaning* cleaning_;
  RowsMap* map_;
  QList<QAction*> exports_;
};

}  // namespace joinscope
