#pragma once

#include <vector>

#include "ui/render/map_layer.hpp"

namespace joinscope {

inline constexpr std::size_t kMostLegendEntries = 7;

/// A legend of at most kMostLegendEntries markers. `search` has the most telling entry first, and
/// gets the room that `extra` leaves. An entry whose text has come before is left out.
std::vector<MapKey> short_legend(const std::vector<MapKey>& search,
                                 const std::vector<MapKey>& extra = {});

}  // namespace joinscope
