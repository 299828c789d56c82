#pragma once

#include "ui/state/diagnosis.hpp"
#include "ui/widgets/wiring.hpp"

class QScrollArea;
class QTabWidget;

namespace joinscope {

class MapPanel;

/// One query at a time: its traversal takes at least half of the window, beside what explains it
/// and the table of queries.
class ExplorePage : public QWidget {
 public:
  explicit ExplorePage(AppState& state);

 private:
  /// The set-up and the queries get a column of their own where the picture can spare it.
  void arrange_columns();
  QTabWidget* make_tabs();

  AppState& state_;
  Diagnosis* diagnosis_;
  MapPanel* maps_;
  QSplitter* columns_;
  QWidget* set_up_;
  QWidget* queries_;
  QTabWidget* tabs_;
  /// These two hold the set-up and the queries in turn.
  QWidget* left_column_ = new QWidget;
  QSplitter* right_column_;
  QScrollArea* set_up_tab_;
};

}  // namespace joinscope
