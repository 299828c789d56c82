#include <QLineF>
#include <algorithm>
#include <map>

#include "ui/learn/diagrams.hpp"
#include "ui/render/cloud.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMostWalks = 16;

struct QueryWalk {
  RowId query = kNoRow;
  RowId parent = kNoRow;
  /// The edges by which the greedy search came to each node that it moved to or ended at.
  std::vector<std::pair<RowRef, RowRef>> moves;
};

QueryWalk walk_of(const Trace& trace) {
  QueryWalk walk{trace.query, trace.parent};
  std::map<NodeId, NodeId> came_from;
  for (const TraceEvent& event : trace.events) {
    if (event.phase > Phase::kGreedy) break;
    if (event.kind == EventKind::kDistance) came_from.emplace(event.node, event.from);
    if (event.kind != EventKind::kPop && event.rule != StopRule::kInRange) continue;
    const auto from = came_from.find(event.node);
    if (from == came_from.end() || trace.roles.locate(event.node).side == Side::kOther) continue;
    if (from->second != kNoNode && trace.roles.locate(from->second).side != Side::kOther)
      walk.moves.emplace_back(trace.roles.locate(from->second), trace.roles.locate(event.node));
  }
  return walk;
}

BoardDiagram draw_walks(const DiagramScene& scene, const std::vector<QueryWalk>& walks) {
  const Colours& colours = theme().colours();
  const Projection& map = *scene.map;
  const Trace& chosen = scene.run->trace();
  BoardDiagram diagram{.subject = bounds_of(map), .cloud = scene.map};
  const Style walked = theme().style(Role::kGreedy);
  const Style star = theme().style(Role::kQuery);
  std::map<std::pair<RowRef, RowRef>, int> sharers;
  std::size_t moves = 0;
  for (const QueryWalk& walk : walks) {
    for (const auto& move : walk.moves) ++sharers[std::minmax(move.first, move.second)];
    moves += walk.moves.size();
  }
  std::map<std::pair<RowRef, RowRef>, int> drawn;
  const double strand = std::max(diagram.subject.width(), diagram.subject.height()) / 330;
  MapLayer& layer = diagram.layer;
  for (const QueryWalk& walk : walks) {
    const bool is_chosen = walk.query == chosen.query;
    for (const auto& move : walk.moves) {
      const std::pair<RowRef, RowRef> edge = std::minmax(move.first, move.second);
      const QLineF line(to_qt(map.at(edge.first)), to_qt(map.at(edge.second)));
      if (line.length() == 0) continue;
      const QPointF aside = QPointF(-line.dy(), line.dx()) / line.length() * strand *
                            (drawn[edge]++ - (sharers[edge] - 1) / 2.0);
      layer.lines.push_back({line.p1() + aside, line.p2() + aside,
                             is_chosen ? star.colour : walked.colour, is_chosen ? 2.2 : 1.3});
      layer.marks.push_back({to_qt(map.at(move.second)), walked, 7, move.second});
    }
    const QPointF at = to_qt(map.query(walk.query));
    if (walk.parent != kNoRow)
      layer.lines.push_back({to_qt(map.query(walk.parent)), at, colours.accent, 1.8, true});
  }
  for (const QueryWalk& walk : walks) {
    const bool is_chosen = walk.query == chosen.query;
    layer.marks.push_back(
        {to_qt(map.query(walk.query)),
         {is_chosen ? star.colour : mix(colours.canvas, star.colour, 0.65), star.marker},
         is_chosen ? 21.0 : 14.0,
         RowRef{Side::kQuery, walk.query},
         true});
  }
  const RowRef entry = chosen.roles.locate(graph_of(*scene.run->inputs.index).entry);
  if (entry.side != Side::kOther) {
    layer.marks.push_back({to_qt(map.at(entry)), theme().style(Role::kSeed), 17, entry, true});
    layer.labels.push_back({to_qt(map.at(entry)), tr("Entry"), colours.text, {0, -22}});
  }
  diagram.legend = {
      {tr("Query"), star}, {tr("Greedy move"), walked}, {tr("Data"), {colours.data_cloud}}};
  diagram.note =
      tr("%1 make %2 along %3, with a strand for each.")
          .arg(count_of_queries(walks.size()), format_count(moves, tr("move"), tr("moves")),
               format_count(sharers.size(), tr("edge"), tr("edges")));
  if (chosen.config.shares_work())
    diagram.note += tr(" A dashed line joins a query to its parent.");
  if (!map.true_to_scale) diagram.note += ' ' + to_qt(describe(map));
  return diagram;
}

}  // namespace

DiagramPainter walks_diagram(const DiagramScene& scene, const Progress& progress) {
  if (!scene.run->inputs.index) throw Error("This method walks no graph.");
  const QPointF centre = to_qt(scene.map->query(scene.run->trace().query));
  std::vector<RowId> queries = scene.run->inputs.workload.asked_rows();
  std::ranges::stable_sort(queries, {}, [&](RowId query) {
    return QLineF(centre, to_qt(scene.map->query(query))).length();
  });
  queries.resize(std::min(queries.size(), kMostWalks));
  std::ranges::sort(queries);
  std::vector<QueryWalk> walks;
  walks.reserve(queries.size());
  for (const RowId query : queries)
    walks.push_back(walk_of(trace(scene.project, scene.spec, query, false, progress)));
  return [scene, walks](std::size_t /*step*/) { return draw_walks(scene, walks); };
}

}  // namespace joinscope
