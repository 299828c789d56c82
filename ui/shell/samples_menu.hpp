#pragma once

#include <QMenu>

#include "ui/files/file_controller.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// One action for each sample, with its description as the tooltip.
QMenu* make_samples_menu(AppState& state, FileController& files, QWidget* parent);

}  // namespace joinscope
