#pragma once

#include <QWidget>

#include "ui/state/app_state.hpp"

class QMenu;

namespace joinscope {

class LearnPage : public QWidget {
 public:
  explicit LearnPage(AppState& state);

  /// Adds its entries to the window's menus.
  void fill_menus(QMenu& file, QMenu& view);
};

}  // namespace joinscope
