#include "ui/widgets/legend.hpp"

#include <algorithm>

#include "ui/widgets/words.hpp"

namespace joinscope {

std::vector<MapKey> short_legend(const std::vector<MapKey>& search,
                                 const std::vector<MapKey>& extra) {
  const auto extras = static_cast<std::size_t>(
      std::ranges::count_if(extra, [](const MapKey& key) { return key.style.colour.isValid(); }));
  std::vector<MapKey> legend;
  for (const MapKey& key : search) {
    if (legend.size() + extras >= kMostLegendEntries) break;
    if (std::ranges::count(legend, key.text, &MapKey::text) == 0) legend.push_back(key);
  }
  std::size_t listed = 0;
  for (const MapKey& key : extra) {
    if (key.style.colour.isValid() && listed++ == kMostLegendEntries) {
      legend.back().text += tr(", and %1 more").arg(extras - kMostLegendEntries);
      break;
    }
    legend.push_back(key);
  }
  return legend;
}

}  // namespace joinscope
