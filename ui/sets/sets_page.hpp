#pragma once

#include <QWidget>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// The Sets workspace: the sides of the join, NN-Maps, updates, and search on the union index.
class SetsPage : public QWidget {
 public:
  explicit SetsPage(AppState& state);
};

}  // namespace joinscope
