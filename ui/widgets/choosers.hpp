// Controls that several workspaces with a traversal have.
#pragma once

#include <QLineEdit>

#include "ui/state/app_state.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

/// Chooses the map (0) or the query-centred view (1). V turns it while `owner` is showing.
Segmented* make_view_chooser(QWidget* owner);

/// Shows the selected query. Enter selects the one that is typed, and then calls `entered`.
QLineEdit* make_query_field(AppState& state, const std::function<void()>& entered);

/// A TransportBar whose notices go to `state`.
QWidget* make_transport(PlayHead& head, AppState& state);

}  // namespace joinscope
