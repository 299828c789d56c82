#pragma once

#include <QWidget>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// What lies under the picture: the timeline, a sentence on the step, and a drawer with the
/// pseudocode, the queue and the chart of distances.
QWidget* make_step_panel(AppState& state);

}  // namespace joinscope
