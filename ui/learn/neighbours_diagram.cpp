#include <QLineF>
#include <algorithm>

#include "ui/learn/diagrams.hpp"
#include "ui/render/cloud.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

BoardDiagram draw_neighbours(const DiagramScene& scene, const MapNeighbours& near) {
  const Projection& map = *scene.map;
  const RowId query = scene.run->trace().query;
  const QPointF centre = to_qt(map.query(query));
  const Style right = theme().style(Role::kMatch);
  const Style wrong = theme().style(Role::kMissed);
  BoardDiagram diagram{.note = to_qt(describe(map)), .cloud = scene.map};
  MapLayer& layer = diagram.layer;
  QPolygonF shown{centre};
  double radius = 0;
  for (const RowId row : near.on_map) {
    const QPointF at = to_qt(map.data[row]);
    radius = QLineF(centre, at).length();
    if (std::ranges::count(near.in_truth, row) == 0)
      layer.marks.push_back({at, wrong, 11, RowRef{Side::kData, row}, true});
  }
  layer.shapes.push_back({circle_outline(centre, radius), theme().colours().muted, {}, 1, true});
  for (const RowId row : near.in_truth) {
    shown << to_qt(map.data[row]);
    layer.lines.push_back({centre, shown.back(), with_alpha(right.colour, 0.6), 1.5});
    layer.marks.push_back({shown.back(), right, 11, RowRef{Side::kData, row}, true});
  }
  layer.marks.push_back({centre, theme().style(Role::kQuery), 21,
                         query_ref(scene.run->inputs.workload, query), true});
  diagram.subject = shown.boundingRect().united(layer.shapes[0].outline.boundingRect());
  const double margin = std::max(diagram.subject.width(), diagram.subject.height()) / 4;
  diagram.subject.adjust(-margin, -margin, margin, margin);
  diagram.legend = {{tr("Query"), theme().style(Role::kQuery)},
                    {tr("Its true %1 nearest").arg(near.in_truth.size()), right}};
  if (near.right < near.on_map.size())
    diagram.legend.push_back({tr("Near only on the map"), wrong});
  return diagram;
}

}  // namespace

MapNeighbours map_neighbours(const DiagramScene& scene) {
  const Trace& trace = scene.run->trace();
  const Workload& workload = scene.run->inputs.workload;
  const JoinSpec nearest = trace.is_nearest() ? scene.spec : scene.spec.at(Nearest());
  MapNeighbours near;
  for (const Match& match : ranked(true_matches(scene.project, nearest, trace.query)))
    near.in_truth.push_back(match.row);
  if (near.in_truth.empty()) throw Error("This query has no nearest rows.");
  std::vector<std::pair<double, RowId>> order;
  const QPointF centre = to_qt(scene.map->query(trace.query));
  for (RowId row = 0; row < workload.data->rows(); ++row) {
    if (workload.offers(row) && (!workload.self_join() || row != trace.query))
      order.emplace_back(QLineF(centre, to_qt(scene.map->data[row])).length(), row);
  }
  std::ranges::sort(order);
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    const RowId row = order[rank].second;
    if (row == near.in_truth.front()) near.rank_of_nearest = rank + 1;
    if (rank >= near.in_truth.size()) continue;
    near.on_map.push_back(row);
    near.right += std::ranges::count(near.in_truth, row);
  }
  return near;
}

DiagramPainter neighbours_diagram(const DiagramScene& scene, const Progress& /*progress*/) {
  return [scene, near = map_neighbours(scene)](std::size_t /*step*/) {
    return draw_neighbours(scene, near);
  };
}

}  // namespace joinscope
