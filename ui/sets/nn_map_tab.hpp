#pragma once

#include <QWidget>

#include "ui/state/app_state.hpp"

class QCheckBox;
class QLabel;
class QPushButton;
class QSpinBox;

namespace joinscope {

class StatisticsView;

/// Builds the present pair's NN-Map, and shows what it says.
class NnMapTab : public QWidget {
 public:
  explicit NnMapTab(AppState& state);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  void build();
  void remove();
  void describe_map();
  void refresh();

  AppState& state_;
  QSpinBox* width_;
  QSpinBox* coverage_;
  QCheckBox* exact_;
  QPushButton* remove_;
  QPushButton* use_;
  QLabel* summary_;
  StatisticsView* statistics_;
  Job bounds_job_;
};

}  // namespace joinscope
