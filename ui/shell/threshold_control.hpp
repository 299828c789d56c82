#pragma once

#include <QSlider>
#include "ui/state/app_state.hpp"
#include "ui/widgets/wiring.hpp"

class QDoubleSpinBox;

namespace joinscope {

/// The threshold as a number and a slider, with the size of join that it is expected to give.
class ThresholdControl : public QWidget {
 public:
  explicit ThresholdControl(AppState& state);

 private:
  void show_threshold();

  AppState& state_;

  QDoubleSpinBox* number_;
  QSlider* slider_ = named(new QSlider(Qt::Horizontal), tr("Threshold slider"),
                           tr("From next to no pairs up to a dense join"));
  QLabel* expected_ = named(make_label({}, "muted"), tr("Expected size"));
};

}  // namespace joinscope
