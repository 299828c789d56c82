#pragma once

#include <QMenu>
#include <QWidget>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// What to do while nothing is loaded.
class WelcomePage : public QWidget {
 public:
  WelcomePage(AppState& state, QAction& open, const QMenu& samples);
};

}  // namespace joinscope
