#pragma once

#include <QWidget>

#include "ui/state/app_state.hpp"

namespace joinscope {

class SetsPage : public QWidget {
 public:
  explicit SetsPage(AppState& state);
};

}  // namespace joinscope
