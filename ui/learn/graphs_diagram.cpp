#include <algorithm>
#include <iterator>

#include "ui/learn/diagrams.hpp"
#include "ui/render/cloud.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

/// `place` gives a node's row.
template <class Place>
void add_row_edges(const Graph& graph, const Place& place, GraphChange::Edges& edges) {
  for (NodeId node = 0; node < graph.size(); ++node) {
    for (const NodeId next : graph.edges[node]) {
      const RowRef a = place(node);
      const RowRef b = place(next);
      if (a.side != Side::kOther && b.side != Side::kOther)
        edges.emplace_back(std::min(a, b), std::max(a, b));
    }
  }
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

BoardDiagram draw_graphs(const Projection& map, const GraphChange& change) {
  const Colours& colours = theme().colours();
  const QRectF bounds = bounds_of(map);
  const QPointF right(bounds.width() * 1.12, 0);
  const Style star = theme().style(Role::kQuery);
  const QColor plain = with_alpha(colours.muted, 0.6);
  const Style lost = theme().style(Role::kMissed);
  BoardDiagram diagram{.subject = bounds.united(bounds.translated(right))};
  MapLayer& layer = diagram.layer;
  const auto add = [&](const auto& edge, QPointF shift, const QColor& colour, double width,
                       bool dashed) {
    layer.lines.push_back({to_qt(map.at(edge.first)) + shift, to_qt(map.at(edge.second)) + shift,
                           colour, width, dashed});
  };
  for (const auto& edge : change.separate) {
    const bool of_queries = edge.first.side == Side::kQuery;
    const bool goes = !of_queries && std::ranges::binary_search(change.lost, edge);
    add(edge, {},
        of_queries ? with_alpha(star.colour, 0.6)
        : goes     ? lost.colour
                   : plain,
        goes ? 1.5 : 1, goes);
  }
  for (const auto& edge : change.merged) {
    const bool is_new = std::ranges::binary_search(change.gained, edge);
    add(edge, right, is_new ? colours.accent : plain, is_new ? 2.4 : 1, false);
  }
  for (const auto& [shift, title] :
       {std::pair(QPointF(), tr("Two separate graphs")), {right, tr("The merged index")}}) {
    for (RowId row = 0; row < map.data.size(); ++row)
      layer.marks.push_back(
          {to_qt(map.data[row]) + shift, {colours.muted}, 6, RowRef{Side::kData, row}});
    for (RowId row = 0; row < map.queries.size(); ++row)
      layer.marks.push_back(
          {to_qt(map.queries[row]) + shift, star, 15, RowRef{Side::kQuery, row}, true});
    layer.labels.push_back(
        {QPointF(bounds.center().x(), bounds.bottom()) + shift, title, colours.text, {0, -24}});
  }
  diagram.subject.adjust(0, 0, 0, bounds.height() / 12);
  diagram.legend = {{tr("Query"), star},
                    {tr("Data"), {colours.muted}},
                    {tr("New edge (bold)"), {colours.accent, Marker::kPlus}},
                    {tr("Edge of the data that goes (dashed)"), lost}};
  diagram.note =
      tr("The merged index has %1 that neither separate graph has, and lacks %2 of theirs.")
          .arg(format_count(change.gained.size(), tr("edge"), tr("edges")),
               format_count(change.lost.size()));
  if (!map.true_to_scale) diagram.note += ' ' + to_qt(describe(map));
  return diagram;
}

}  // namespace

GraphChange graph_change(const DiagramScene& scene, const Progress& progress) {
  constexpr std::size_t kMostRows = 3000;
  const Workload& workload = scene.run->inputs.workload;
  if (workload.self_join() || workload.data->rows() + workload.queries->rows() > kMostRows)
    throw Error("The graphs are drawn for two sets with at most 3,000 rows.");
  const auto graph = [&](IndexRole role) {
    return scene.project.index(scene.spec, role, progress);
  };
  GraphChange change;
  for (const Side side : {Side::kData, Side::kQuery}) {
    add_row_edges(
        graph_of(*graph(side == Side::kData ? IndexRole::kData : IndexRole::kQueries)),
        [side](NodeId node) {
          return RowRef{side, node};
        },
        change.separate);
  }
  const IndexPtr merged = graph(IndexRole::kMerged);
  const NodeRoles roles = roles_in(workload, *merged);
  add_row_edges(
      graph_of(*merged), [&](NodeId node) { return roles.locate(node); }, change.merged);
  std::ranges::set_difference(change.merged, change.separate, std::back_inserter(change.gained));
  std::ranges::set_difference(change.separate, change.merged, std::back_inserter(change.lost));
  return change;
}

DiagramPainter graphs_diagram(const DiagramScene& scene, const Progress& progress) {
  return [map = scene.map, change = graph_change(scene, progress)](std::size_t /*step*/) {
    return draw_graphs(*map, change);
  };
}

}  // namespace joinscope
