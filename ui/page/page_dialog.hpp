#pragma once

#include <QAction>

#include "ui/state/app_state.hpp"

namespace joinscope {

class LearnPage;

/// Asks what a web page is to hold and where it goes, and records it behind a dialog that can
/// cancel that.
QAction* make_web_page_action(AppState& state, QWidget& window, const LearnPage& learn);

}  // namespace joinscope
