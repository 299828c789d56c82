// The choices that all maps of the rows share, as menus.
#pragma once

#include <QMenu>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// The switches of the scenery and of the queries' gap. Each shows only where it applies, and while
/// `map` does.
void add_map_layers(QMenu& menu, AppState& state, const QWidget& map);

/// Puts a button in the map's corner that has those, the colourings and the projections.
void add_map_menu(QWidget& map, AppState& state);

/// The t-SNE that the state shows, or else the usual one.
ProjectionKind tsne_kind(const ProjectionSource& maps);

}  // namespace joinscope
