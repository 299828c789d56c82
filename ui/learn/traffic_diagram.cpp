#include "ui/learn/diagrams.hpp"
#include "ui/render/cloud.hpp"
#include "ui/render/theme.hpp"
#include "ui/traffic/traffic_layer.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {

DiagramPainter traffic_diagram(const DiagramScene& scene, const Progress& progress) {
  const auto count = [&](const Method& method) {
    return std::make_shared<const Traffic>(
        count_traffic(scene.project, scene.spec.with(method), progress));
  };
  const Method& method = scene.spec.config;
  const Method plain = find_preset("inlj").config;
  const bool compares = method.walks() && method != plain;
  const TrafficPicture picture(count(method), compares ? count(plain) : nullptr);
  return [picture, map = scene.map, compares](std::size_t /*step*/) {
    BoardDiagram diagram{traffic_layer(picture, *map), traffic_legend(picture),
                         compares ? tr("How the whole join's traffic differs from that of INLJ. ")
                                  : tr("How often the whole join measures each row. "),
                         bounds_of(*map), map};
    diagram.note += to_qt(describe(*map));
    // A few queries would be lost as dots of the cloud.
    constexpr std::size_t kFewQueries = 40;
    if (map->queries.empty() || map->queries.size() > kFewQueries) return diagram;
    const Style star = theme().style(Role::kQuery);
    for (RowId row = 0; row < map->queries.size(); ++row)
      diagram.layer.marks.push_back(
          {to_qt(map->queries[row]), star, 13, RowRef{Side::kQuery, row}});
    diagram.legend.push_back({tr("Query"), star});
    return diagram;
  };
}

}  // namespace joinscope
