#pragma once

#include <QWidget>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// The switch between a threshold and k, with the controls of whichever is asked.
class QuestionControl : public QWidget {
 public:
  explicit QuestionControl(AppState& state);
};

}  // namespace joinscope
