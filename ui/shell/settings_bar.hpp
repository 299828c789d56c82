#pragma once

#include <QFrame>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// The method and the threshold, beside what they give.
class SettingsBar : public QFrame {
 public:
  SettingsBar(AppState& state, QAction* recommend);
};

}  // namespace joinscope
