#pragma once

#include <QWidget>

#include "ui/state/app_state.hpp"

namespace joinscope {

class ExplorePage : public QWidget {
 public:
  explicit ExplorePage(AppState& state);
};

}  // namespace joinscope
