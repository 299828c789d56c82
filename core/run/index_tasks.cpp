// The tasks that examine an index, or lay its rows out.

#include <fmt/format.h>

#include <algorithm>

#include "core/api/explain.hpp"
#include "core/api/files.hpp"
#include "core/api/indexes.hpp"
#include "core/graph/index.hpp"
#include "core/io/write/record_writer.hpp"
#include "core/run/runner.hpp"

namespace joinscope {
namespace {

Report health_json(const Workload& workload, const Index& index) {
  const GraphHealth health = check_health(workload, index);
  const NodeRoles roles(workload, index.space);
  const auto places = [&](const std::vector<NodeId>& nodes) {
    Report list = Report::array();
    for (const NodeId node : nodes) list.push_back(place_json(workload, roles.locate(node)));
    return list;
  };
  return {{"index", name_of(index.options.kind)},
          {"nodes", health.nodes},
          {"edges", health.edges},
          {"mean_degree", health.mean_degree()},
          {"degree_histogram", health.degree_histogram},
          {"unreachable", places(health.unreachable)},
          {"without_incoming_edges", places(health.without_incoming)},
          {"queries_without_data_neighbour",
           ids_json(*workload.queries, health.without_data_neighbour)}};
}

void write_places(RecordWriter& writer, Side side, const VectorSet& set,
                  std::span<const Point2> points) {
  for (RowId row = 0; row < points.size(); ++row) {
    writer.add(name_of(side));
    writer.add(id_of(set, row));
    writer.add(points[row].x);
    writer.add(points[row].y);
  }
}

Report cost_as_json(const SearchCost& cost) {
  return {{"distances", cost.distances}, {"recall", cost.recall}};
}

}  // namespace

void perform(const task::Health& task, Runner& runner) {
  const Document& opened = runner.open();
  const IndexRole role = task.merged ? IndexRole::kMerged : IndexRole::kData;
  runner.print(
      health_json(opened.workload(), *opened.project.index(opened.spec, role, runner.progress)));
}

void perform(const task::Project2d& task, Runner& runner) {
  runner.expect(task.output, FileKind::kTable);
  const Document& opened = runner.open();
  const Workload workload = opened.workload();
  ProjectionKind kind = ProjectionKind::kPca;
  for (const ProjectionKind tsne : {ProjectionKind::kTsne, ProjectionKind::kTsneOfData})
    kind = task.kind == name_of(tsne) ? tsne : kind;
  const ProjectionPtr map = opened.project.projection(opened.spec, kind, runner.progress);
  RecordWriter writer(task.output, {"set", "row", "x", "y"});
  write_places(writer, Side::kData, *workload.data, map->data);
  write_places(writer, Side::kQuery, *workload.queries, map->queries);
  writer.commit();
  runner.outcome.summary = describe(*map);
}

void perform(const task::Search& task, Runner& runner) {
  runner.expect(task.trace, FileKind::kJsonLines);
  const Progress& progress = runner.progress;
  const Document& opened = runner.open_sides();
  const TopKOptions top_k{task.k, task.beam};
  const Project& project = opened.project;
  const Workload workload = opened.workload();
  const std::optional<RowId> query = row_with_id(*workload.queries, task.query);
  if (!query || !workload.asks(*query)) {
    throw Error(fmt::format("there is no query {} that takes part", task.query));
  }
  const IndexPtr own = project.index(opened.spec, IndexRole::kData, progress);
  IndexPtr united = project.catalog().union_index(opened.spec.index);
  if (!united) united = project.index(opened.spec, IndexRole::kMerged, progress);

  const TopKSearch search = search_top_k(workload, *united, *query, top_k);
  if (!task.trace.empty()) write_trace(task.trace, search.trace, workload);
  if (task.trace == "-") return;
  const auto listed = [&](const std::vector<Match>& matches) {
    auto list = Report::array();
    for (const Match& match : matches)
      list.push_back({{"row", id_of(*workload.data, match.row)}, {"distance", match.distance}});
    return list;
  };
  const SearchOverhead overhead = measure_search_overhead(workload, *own, *united, top_k, progress);
  runner.print({{"query", task.query},
                {"nearest", listed(search.nearest)},
                {"missed", listed(search.missed)},
                {"distance_computations", search.trace.work.distances()},
                {"distances_to_other_sets", search.foreign_distances},
                {"overhead",
                 {{"ratio", overhead.ratio()},
                  {"share_of_union", overhead.share},
                  {"sampled_queries", overhead.queries},
                  {"own_index", cost_as_json(overhead.own)},
                  {"union_index", cost_as_json(overhead.united)}}}});
}

}  // namespace joinscope
