#pragma once

#include <QAction>

#include "ui/render/map_view.hpp"

namespace joinscope {

/// While the checkable `action` is on, `map` has the focus and draws a lasso. One lasso ends it.
inline void connect_lasso(QAction* action, MapView* map) {
  QObject::connect(action, &QAction::toggled, map, [map](bool on) {
    map->set_lasso(on);
    if (on) map->setFocus();
  });
  QObject::connect(map, &MapView::lassoed, action, [action] { action->setChecked(false); });
}

}  // namespace joinscope
