#include "ui/explore/explore_page.hpp"

#include "ui/widgets/controls.hpp"
#include "ui/widgets/transport_bar.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope {

ExplorePage::ExplorePage(AppState& state) {
  auto* map = new TraversalMap(state.jobs());
  map->follow(state);
  auto* column = new QVBoxLayout(this);
  column->addWidget(map, 1);
  column->addWidget(new TransportBar(state.play_head()));
}

}  // namespace joinscope
