#pragma once

#include <QWidget>

#include "ui/state/diagnosis.hpp"

namespace joinscope {

class MapPanel;

/// One query at a time: settings and queries on the left, the traversal in the middle, and what
/// explains it on the right.
class ExplorePage : public QWidget {
 public:
  explicit ExplorePage(AppState& state);

 private:
  QWidget* make_left();
  QWidget* make_middle();
  QWidget* make_right();

  AppState& state_;
  Diagnosis* diagnosis_;
  MapPanel* maps_;
};

}  // namespace joinscope
