#pragma once

#include <QWidget>

#include "ui/state/app_state.hpp"

namespace joinscope {

class ComparePage : public QWidget {
 public:
  explicit ComparePage(AppState& state);
};

}  // namespace joinscope
