#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/api/document.hpp"
#include "core/api/held_set.hpp"
#include "core/api/notices.hpp"
#include "core/api/samples.hpp"
#include "core/graph/index.hpp"
#include "core/io/indexes/saved_index.hpp"
#include "core/io/reader/metric_names.hpp"
#include "core/join/edge_metric.hpp"
#include "core/library/library_index.hpp"
#include "core/project/cache/artifact_store.hpp"
#include "core/project/file/project_file.hpp"
#include "core/support/error.hpp"
#include "core/support/scratch_file.hpp"
#include "core/support/server_address.hpp"
#include "core/text/encoder.hpp"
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
  Transaction::note_input(request.project_file, true);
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
    throw Error(without_passwords(request.data.file) + ": " +
                other_metric_advice(data.facts.other_metric));
  }
  return request.metric.value_or(data.facts.metric.value_or(request.default_metric));
}

/// Project files keep a warning as its text alone, so this one is known by its words.
constexpr std::string_view kUnreachableWords = "unreachable from its entry";

void warn_of_unreachable(const Graph& graph, Workload& workload) {
  const VectorSet& data = *workload.data;
  const std::vector<bool> reached = reachable_nodes(graph);
  std::vector<ShownId> first;
  std::size_t count = 0;
  for (RowId row = 0; row < data.rows(); ++row) {
    if (!reached[row] && !data.excluded(row) && ++count <= 10) first.push_back(id_of(data, row));
  }
  if (count == 0) return;
  workload.warnings.push_back(
      fmt::format("{}: {} of the graph's {} nodes {} {}, so a search may never find: row {}{}",
                  data.info().title, count, data.rows(), count == 1 ? "is" : "are",
                  kUnreachableWords, fmt::join(first, ", "), count > first.size() ? ", ..." : ""));
}

void add_file_warnings(const LoadedSides& sides, Workload& workload) {
  for (const LoadedSet* side : {&sides.data, &sides.queries}) {
    for (const std::string& warning : side->facts.warnings) {
      workload.warnings.push_back(side->set->info().title + ": " + warning);
    }
  }
}

/// An hnswlib file does not say which metric it was built for.
std::optional<Notice> doubt_of_metric(const OpenRequest& request, const LoadedSet& data,
                                      Metric metric) {
  if (data.facts.understood.format != "hnswlib" || request.metric) return std::nullopt;
  const auto doubt = [&](const char* text, Metric other, const char* effect) {
    return Notice{NoticeCode::kDoubtfulMetric, data.set->info().title + text,
                  Remedy{fmt::format("Open it under {}", other->title),
                         {{"metric", std::string(other->name)}},
                         effect}};
  };
  if (data.graph && other_metric_of_edges(*data.graph, *data.set, metric) == Metric::kProduct) {
    return doubt(
        ": its links show that it was built for inner product, and under another metric it misses "
        "pairs",
        Metric::kProduct, "searches it as it was built");
  }
  if (metric != Metric::kL2 || !has_unit_rows(data.set->original())) return std::nullopt;
  return doubt(
      ": hnswlib does not store its metric, and L2 is used, though all rows have unit length",
      Metric::kCosine, "may be what you want");
}

/// A store needs all its files, also those that hold nothing for us.
void protect_store(const SetSource& source, const FileFacts& facts) {
  namespace fs = std::filesystem;
  if (facts.understood.format != "chroma" && facts.understood.format != "llamaindex") return;
  const fs::path named = fs::absolute(split_array_path(source.file).file);
  std::error_code failure;
  fs::recursive_directory_iterator entry(is_directory(named) ? named : named.parent_path(),
                                         failure);
  for (; !failure && entry != end(entry); entry.increment(failure)) {
    if (entry.depth() > 0) entry.disable_recursion_pending();
    const std::string name = entry->path().filename().string();
    if (name.ends_with("store.json") || name.ends_with(".bin"))
      Transaction::note_input(entry->path());
  }
}

void embed_sides(LoadedSides& sides, const Progress& progress) {
  std::vector sets{sides.data.set};
  if (sides.queries.set) sets.push_back(sides.queries.set);
  embed_texts(sets, progress);
  sides.data.set = sets.front();
  if (sides.queries.set) sides.queries.set = sets.back();
  if (sides.data.set->info().text.encoder) sides.data.facts.metric = Metric::kCosine;
}

Notice embedding_notice(const Workload& workload) {
  std::vector<std::string> names = workload.queries->info().text.columns;
  for (const std::string& name : workload.data->info().text.columns) {
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return {NoticeCode::kEmbeddedTexts,
          fmt::format("the texts in {} are compared by their spelling, and not by their meaning; "
                      "for that, give the table a column of a model's embeddings",
                      fmt::join(names, ", "))};
}

void note_origin(Document& opened) {
  const Transaction* files = Transaction::current();
  opened.origin = {files != nullptr ? files->opened() : OpenedFiles(), opened.project.catalog(),
                   opened.spec};
}

}  // namespace

bool is_about_saved_graph(const Notice& notice) {
  return notice.text.find(kUnreachableWords) != std::string::npos;
}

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
  embed_sides(sides, {});
  if (const auto& index = sides.data.set->info().saved.index; index && sides.queries.set) {
    if (auto prepared = prepared_queries(*index, *sides.queries.set))
      sides.queries.set = std::move(prepared);
  }
  // Handed over, so that they can be scaled without a copy.
  Workload workload = make_workload(std::move(sides.queries.set), std::move(sides.data.set),
                                    chosen_metric(request, sides.data), request.normalize);
  sides.data.set = workload.data;
  sides.queries.set = workload.queries;
  add_file_warnings(sides, workload);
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
  if (const auto doubt = doubt_of_metric(request, sides.data, workload.metric))
    opened.notices.push_back(*doubt);
  if (workload.data->info().text.encoder) opened.notices.push_back(embedding_notice(workload));
  if (workload.data->on_disk() != nullptr || workload.queries->on_disk() != nullptr) {
    opened.notices.push_back(
        {NoticeCode::kOnDisk, fmt::format("the rows do not fit in memory, and are kept in {}",
                                          scratch_folder().string())});
  }
  protect_store(request.data, sides.data.facts);
  protect_store(request.queries, sides.queries.facts);
  note_origin(opened);
  return opened;
}

namespace {

/// The source's own file is not read again, but a side file, a graph or originals may be added.
LoadedSet load_held(const HeldSet& held, SetSource source, const Progress& progress) {
  for (const auto& [file, state] : held.files) Transaction::note_input(file);
  source.file.clear();
  LoadedSet loaded = with_other_files(held.loaded, source, progress);
  loaded.facts.query_array.clear();
  // One set on both sides would make it a self-join.
  if (source.as_queries) loaded.set = share(*loaded.set);
  return loaded;
}

LoadedSet load_side(const SetSource& source, const SideInMemory& side, const std::string& title,
                    const Progress& progress) {
  if (side.held) return load_held(*side.held, source, progress);
  if (!side.make) return source.file.empty() ? LoadedSet() : read_set(source, progress);
  VectorSet set = naming(title, [&] { return side.make(progress); });
  SetInfo info = set.take_info();
  info.title = title;
  LoadedSet loaded{share(set.with_info(std::move(info)))};
  loaded.facts.understood.format = "npy";
  return with_other_files(std::move(loaded), source, progress);
}

Document open_sets(const OpenRequest& request, const SidesInMemory& given,
                   const Progress& progress) {
  if (!request.names_input() && !given.data.given())
    throw UsageError("name an input with --data, --sample or --project");
  if (!request.sample.empty()) return open_sample(request, progress);
  if (!request.project_file.empty()) return open_saved(request, progress);
  LoadedSides sides{load_side(request.data, given.data, "data", progress)};
  sides.queries =
      load_side(query_source(request, sides.data.facts), given.queries, "queries", progress);
  embed_sides(sides, progress);
  return open_loaded(request, std::move(sides));
}

void take_examples(const OpenRequest& request, Document& opened, const Progress& progress) {
  if (request.index.value_or(IndexKind::kLearned) != IndexKind::kLearned)
    throw UsageError("--learn-from is for --index learned");
  Catalog catalog = opened.project.catalog();
  catalog.examples = embedded_like(
      *opened.workload().data,
      read_set({.file = request.learn_from, .as_queries = true}, progress).set, progress);
  const std::size_t dimension = opened.workload().data->dimension();
  if (catalog.examples->dimension() != dimension) {
    throw Error(fmt::format("{}: its rows have {} numbers, and the data's have {}",
                            without_passwords(request.learn_from), catalog.examples->dimension(),
                            dimension));
  }
  std::erase_if(catalog.indexes,
                [](const IndexPtr& index) { return index->options.kind == IndexKind::kLearned; });
  opened.project = Project(std::move(catalog), opened.project.store());
  opened.spec.index.kind = IndexKind::kLearned;
}

}  // namespace

Document open_project(const OpenRequest& request, const Progress& progress,
                      const SidesInMemory& given) {
  Transaction files;
  Document opened = open_sets(request, given, progress);
  if (!request.learn_from.empty()) take_examples(request, opened, progress);
  note_origin(opened);
  return opened;
}

}  // namespace joinscope
