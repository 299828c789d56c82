#pragma once

#include <QFrame>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// The method, the target recall and the threshold, beside what they give.
class SettingsBar : public QFrame {
 public:
  explicit SettingsBar(AppState& state);
};

}  // namespace joinscope
