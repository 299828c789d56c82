#include "core/project/inputs/open.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/io/indexes/saved_index.hpp"
#include "core/io/reader/metric_names.hpp"
#include "core/join/edge_metric.hpp"
#include "core/project/file/project_file.hpp"
#include "core/project/inputs/samples.hpp"
#include "core/support/error.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

Document open_sample(const OpenRequest& request, const Progress& progress) {
  const Sample& sample = find_sample(request.sample);
  const RawSets sets = sample.load(progress);
  Document opened = open_loaded(request, {{sets.data}, {sets.queries}});
  opened.title = sample.title;
  if (opened.workload().metric == Metric::kL2 && !request.normalize) {
    opened.spec.question = Within{sample.threshold};
  }
  return opened;
}

void choose_index(const OpenRequest& request, Document& opened) {
  IndexOptions& options = opened.spec.index;
  options = with_changes(options, request.index_options);
  options.kind = request.index.value_or(options.kind);
  const auto kind_of = [](const IndexPtr& index) { return index->options.kind; };
  if (request.index == IndexKind::kImported &&
      std::ranges::count(opened.project.catalog().indexes, options.kind, kind_of) == 0) {
    throw UsageError("--index imported needs data that comes with a graph");
  }
}

Document open_saved(const OpenRequest& request, const Progress& progress) {
  Document opened = load_project(request.project_file, request.cache(), progress);
  opened.title = std::filesystem::path(request.project_file).filename().string();
  opened.request = request;
  const Workload workload = opened.workload();
  const bool is_unit = workload.data->is_normalized();
  if (request.metric.value_or(workload.metric) != workload.metric ||
      (request.normalize && !is_unit)) {
    throw UsageError(fmt::format(
        "{} was saved with the metric {}{}, which its graphs depend on; open the vectors to change "
        "it",
        request.project_file, name_of(workload.metric), is_unit ? "" : " and without --normalize"));
  }
  choose_index(request, opened);
  return opened;
}

Metric chosen_metric(const OpenRequest& request, const LoadedSet& data) {
  if (!request.metric && !data.facts.other_metric.empty()) {
    throw Error(request.data.file + ": " + other_metric_advice(data.facts.other_metric));
  }
  return request.metric.value_or(data.facts.metric.value_or(request.default_metric));
}

void warn_of_unreachable(const Graph& graph, Workload& workload) {
  const VectorSet& data = *workload.data;
  const std::vector<bool> reached = reachable_nodes(graph);
  std::vector<ShownId> first;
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
  const bool lacks_metric = sides.data.facts.understood.format == "hnswlib" && !request.metric;
  if (lacks_metric && sides.data.graph &&
      other_metric_of_edges(*sides.data.graph, *sides.data.set, workload.metric) ==
          Metric::kProduct) {
    workload.warnings.push_back(workload.data->info().title +
                                ": its links show that it was built for inner product, and under "
                                "another metric it misses pairs; say --metric ip");
  }
  if (lacks_metric && workload.metric == Metric::kL2 && has_unit_rows(sides.data.set->original())) {
    workload.warnings.push_back(
        workload.data->info().title +
        ": hnswlib does not store its metric, and L2 is used; as all rows have unit length, you "
        "may want --metric cosine");
  }
}

}  // namespace

edit::SetCoordinates read_coordinates(const std::string& data_file, const std::string& queries_file,
                                      const Progress& progress) {
  edit::SetCoordinates own{read_set({data_file}, progress).set};
  if (!queries_file.empty()) own.queries = read_set({queries_file}, progress).set;
  return own;
}

SetSource query_source(const OpenRequest& request, const FileFacts& data) {
  SetSource source = request.queries;
  source.as_queries = true;
  if (source.file.empty() && !data.query_array.empty()) {
    source.file = request.data.file + ":" + data.query_array;
  }
  return source;
}

Document open_loaded(const OpenRequest& request, LoadedSides sides) {
  // Handed over, so that they can be scaled without a copy.
  Workload workload = make_workload(std::move(sides.queries.set), std::move(sides.data.set),
                                    chosen_metric(request, sides.data), request.normalize);
  sides.data.set = workload.data;
  sides.queries.set = workload.queries;
  add_file_warnings(request, sides, workload);
  const bool walks_own =
      sides.data.graph && request.index.value_or(IndexKind::kImported) == IndexKind::kImported;
  if (walks_own) warn_of_unreachable(*sides.data.graph, workload);

  Document opened = document_of(workload);
  Catalog catalog = opened.project.catalog();
  for (const auto& [graph, set] :
       {std::pair(sides.data.graph, workload.data), {sides.queries.graph, workload.queries}}) {
    if (graph) catalog.indexes.push_back(imported_index(set, *graph));
  }
  opened.project = Project(std::move(catalog), std::make_shared<ArtifactStore>(request.cache()));
  if (walks_own) opened.spec.index.kind = IndexKind::kImported;
  choose_index(request, opened);
  opened.request = request;
  opened.title = workload.data->info().title;
  return opened;
}

namespace {

Document open_sets(const OpenRequest& request, const Progress& progress) {
  if (!request.names_input()) throw UsageError("name an input with --data, --sample or --project");
  if (!request.sample.empty()) return open_sample(request, progress);
  if (!request.project_file.empty()) return open_saved(request, progress);
  LoadedSides sides{read_set(request.data, progress)};
  const SetSource queries = query_source(request, sides.data.facts);
  if (!queries.file.empty()) sides.queries = read_set(queries, progress);
  return open_loaded(request, std::move(sides));
}

void take_examples(const OpenRequest& request, Document& opened, const Progress& progress) {
  if (request.index.value_or(IndexKind::kLearned) != IndexKind::kLearned)
    throw UsageError("--learn-from is for --index learned");
  Catalog catalog = opened.project.catalog();
  catalog.examples = read_set({.file = request.learn_from, .as_queries = true}, progress).set;
  const std::size_t dimension = opened.workload().data->dimension();
  if (catalog.examples->dimension() != dimension) {
    throw Error(fmt::format("{}: its rows have {} numbers, and the data's have {}",
                            request.learn_from, catalog.examples->dimension(), dimension));
  }
  std::erase_if(catalog.indexes,
                [](const IndexPtr& index) { return index->options.kind == IndexKind::kLearned; });
  opened.project = Project(std::move(catalog), opened.project.store());
  opened.spec.index.kind = IndexKind::kLearned;
}

}  // namespace

Document open_project(const OpenRequest& request, const Progress& progress) {
  Document opened = open_sets(request, progress);
  if (!request.learn_from.empty()) take_examples(request, opened, progress);
  return opened;
}

}  // namespace joinscope
