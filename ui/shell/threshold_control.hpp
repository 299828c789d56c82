#pragma once

#include <QWidget>

#include "ui/state/app_state.hpp"

class QDoubleSpinBox;
class QLabel;
class QSlider;

namespace joinscope {

/// The threshold as a number and a slider, with the size of join that it is expected to give.
class ThresholdControl : public QWidget {
 public:
  explicit ThresholdControl(AppState& state);

 private:
  void show_threshold();

  AppState& state_;

  QDoubleSpinBox* number_;
  QSlider* slider_;
  QLabel* expected_;
};

}  // namespace joinscope
