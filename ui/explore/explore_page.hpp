#pragma once

#include "ui/state/diagnosis.hpp"
#include "ui/widgets/wiring.hpp"

class QTabWidget;

namespace joinscope {

class MapPanel;

/// One query at a time: settings and queries on the left, the traversal in the middle, and what
/// explains it on the right.
class ExplorePage : public QWidget {
 public:
  explicit ExplorePage(AppState& state);

 private:
  /// Where three columns would be cramped, the left one becomes a tab of the right one.
  void arrange_columns(bool narrow);
  QWidget* make_left();
  QWidget* make_middle();
  QTabWidget* make_right();

  AppState& state_;
  Diagnosis* diagnosis_;
  MapPanel* maps_;
  QSplitter* columns_;
  /// Holds `left_` while there are three columns.
  QWidget* left_column_ = new QWidget;
  QWidget* left_;
  QTabWidget* right_;
};

}  // namespace joinscope
