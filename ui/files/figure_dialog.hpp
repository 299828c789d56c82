#pragma once

#include <QWidget>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// Asks for the size and the words, beside a preview, and then for the file's name. `stem` is
/// suggested for that, or else the title.
void export_figure(AppState& state, const QWidgetList& views, const QString& stem = {});

void export_screenshot(AppState& state, QWidget& window);

}  // namespace joinscope
