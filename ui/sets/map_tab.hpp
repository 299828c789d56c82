#pragma once

#include <QWidget>

#include "ui/sets/sets_editor.hpp"

class QCheckBox;
class QLabel;
class QPushButton;
class QSpinBox;

namespace joinscope {

class StatisticsView;

/// Builds the present pair's NN-Map, and shows what it says.
class MapTab : public QWidget {
 public:
  explicit MapTab(SetsEditor& editor);

 private:
  void build();
  void remove();
  [[nodiscard]] QString describe_map() const;
  void refresh();

  SetsEditor& editor_;
  QSpinBox* width_;
  QSpinBox* coverage_;
  QCheckBox* exact_;
  QPushButton* remove_;
  QPushButton* use_;
  QLabel* summary_;
  StatisticsView* statistics_;
};

}  // namespace joinscope
