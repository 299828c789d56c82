// Controls that several workspaces with a traversal have.
#pragma once

#include <QLineEdit>

#include "ui/state/app_state.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

/// Shows the selected query. Enter selects the one that is typed, and then calls `entered`.
QLineEdit* make_query_field(AppState& state, const std::function<void()>& entered);

/// A TransportBar whose notices go to `state`.
QWidget* make_transport(PlayHead& head, AppState& state);

}  // namespace joinscope
