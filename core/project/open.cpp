#include "core/project/open.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/io/indexes/saved_index.hpp"
#include "core/project/samples.hpp"
#include "core/support/error.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

OpenedInputs open_sample(const OpenRequest& request, const Progress& progress) {
  const Sample& sample = find_sample(request.sample);
  const RawSets sets = sample.load(progress);
  OpenedInputs opened = open_loaded(request, {{sets.data}, {sets.queries}});
  opened.title = sample.title;
  if (opened.project->workload().metric == Metric::kL2 && !request.normalize) {
    opened.threshold = sample.threshold;
  }
  return opened;
}

IndexOptions requested_options(const OpenRequest& request, IndexOptions options) {
  options.kind = request.index.value_or(options.kind);
  options.seed = request.seed.value_or(options.seed);
  return options;
}

OpenedInputs open_saved(const OpenRequest& request, const Progress& progress) {
  OpenedInputs opened{load_project(request.project_file, request.cache(), progress),
                      std::filesystem::path(request.project_file).filename().string(), request};
  const Workload& workload = opened.project->workload();
  const bool is_unit = workload.data->is_normalized();
  if (request.metric.value_or(workload.metric) != workload.metric ||
      (request.normalize && !is_unit)) {
    throw UsageError(fmt::format(
        "{} was saved with the metric {}{}, which its graphs depend on; open the vectors to change "
        "it",
        request.project_file, name_of(workload.metric), is_unit ? "" : " and without --normalize"));
  }
  const IndexOptions options = requested_options(request, opened.project->options());
  if (options != opened.project->options()) {
    opened.project = std::make_shared<Project>(workload, options, request.cache());
    opened.collection.options = options;
    opened.collection.indexes.clear();
  }
  return opened;
}

Metric chosen_metric(const OpenRequest& request, const LoadedSet& data) {
  if (!request.metric && !data.facts.other_metric.empty()) {
    throw Error(fmt::format(
        "{}: it is meant for the metric '{}', which JoinScope does not have; to join it all the "
        "same, say --metric l2 or --metric cosine",
        request.data.file, data.facts.other_metric));
  }
  return request.metric.value_or(data.facts.metric.value_or(request.default_metric));
}

void warn_of_unreachable(const Graph& graph, Workload& workload) {
  const VectorSet& data = *workload.data;
  const std::vector<bool> reached = reachable_nodes(graph);
  std::vector<std::int64_t> first;
  std::size_t count = 0;
  for (RowId row = 0; row < data.rows(); ++row) {
    if (!reached[row] && !data.excluded(row) && ++count <= 10) first.push_back(id_of(data, row));
  }
  if (count == 0) return;
  workload.warnings.push_back(fmt::format(
      "{}: {} of the graph's {} nodes {} unreachable from its entry, so a search may never find: "
      "row {}{}",
      data.info().title, count, data.rows(), count == 1 ? "is" : "are", fmt::join(first, ", "),
      count > first.size() ? ", ..." : ""));
}

void add_file_warnings(const OpenRequest& request, const LoadedSides& sides, Workload& workload) {
  for (const LoadedSet* side : {&sides.data, &sides.queries}) {
    for (const std::string& warning : side->facts.warnings) {
      workload.warnings.push_back(side->set->info().title + ": " + warning);
    }
  }
  if (sides.data.facts.understood.format == "hnswlib" && !request.metric &&
      workload.metric == Metric::kL2 && has_unit_rows(*sides.data.set)) {
    workload.warnings.push_back(
        workload.data->info().title +
        ": hnswlib does not store its metric, and L2 is used; as all rows have unit length, you "
        "may want --metric cosine");
  }
}

}  // namespace

DiskCache OpenRequest::cache() const {
  if (no_cache) return {};
  if (cache_folder.empty()) return DiskCache(DiskCache::default_folder(), cache_cap);
  return DiskCache(cache_folder, cache_cap);
}

SetSource query_source(const OpenRequest& request, const FileFacts& data) {
  SetSource source = request.queries;
  source.as_queries = true;
  if (source.file.empty() && !data.query_array.empty()) {
    source.file = request.data.file + ":" + data.query_array;
  }
  return source;
}

OpenedInputs open_loaded(const OpenRequest& request, const LoadedSides& sides) {
  Workload workload = make_workload(sides.queries.set, sides.data.set,
                                    chosen_metric(request, sides.data), request.normalize);
  add_file_warnings(request, sides, workload);
  const Graph* graph = request.index ? nullptr : sides.data.graph.get();
  if (graph != nullptr) warn_of_unreachable(*graph, workload);

  OpenedInputs opened;
  opened.request = request;
  opened.title = workload.data->info().title;
  opened.project =
      std::make_shared<Project>(workload, requested_options(request, {}), request.cache());
  if (graph != nullptr) {
    Index imported{Space({workload.data}), *graph, IndexKind::kImported};
    opened.project->adopt_index(IndexRole::kData,
                                std::make_shared<const Index>(std::move(imported)));
  }
  opened.collection = collect(*opened.project);
  return opened;
}

OpenedInputs open_project(const OpenRequest& request, const Progress& progress) {
  if (!request.names_input()) throw UsageError("name an input with --data, --sample or --project");
  if (!request.sample.empty()) return open_sample(request, progress);
  if (!request.project_file.empty()) return open_saved(request, progress);
  LoadedSides sides{read_set(request.data, progress)};
  const SetSource queries = query_source(request, sides.data.facts);
  if (!queries.file.empty()) sides.queries = read_set(queries, progress);
  return open_loaded(request, sides);
}

}  // namespace joinscope
