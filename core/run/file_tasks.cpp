// The tasks that save a project, and describe files, samples and the cache.

#include <fmt/format.h>

#include <algorithm>

#include "core/api/document.hpp"
#include "core/api/files.hpp"
#include "core/api/samples.hpp"
#include "core/graph/graph.hpp"
#include "core/project/file/project_file.hpp"
#include "core/run/runner.hpp"

namespace joinscope {
namespace {

Report describe_set(const VectorSet& set, std::string_view format) {
  const SetInfo& info = set.info();
  Report columns = Report::array();
  Report left_out = Report::array();
  for (const ColumnEntry& entry : list_columns(set)) {
    if (entry.left_out.empty()) {
      columns.push_back({{"name", entry.name}, {"type", entry.type}, {"roles", entry.roles}});
    } else {
      left_out.push_back({{"name", entry.name}, {"reason", entry.left_out}});
    }
  }
  return {{"rows", set.rows()},
          {"dimension", set.dimension()},
          {"element_type", name_of(set.element_type())},
          {"format", format},
          {"names", !set.names().empty()},
          {"labels", !set.labels().empty()},
          {"ids", !info.ids.empty()},
          {"keys", !set.keys().empty()},
          {"excluded_rows", set.rows() - set.count(RowStatus::kLive)},
          {"rows_without_vector", set.count(RowStatus::kNoVector)},
          {"columns", columns},
          {"left_out", left_out}};
}

Report describe_graph(const Graph& graph, const VectorSet& set) {
  const std::vector<bool> reached = reachable_nodes(graph);
  std::size_t unreachable = 0;
  for (RowId row = 0; row < set.rows(); ++row) {
    unreachable += reached[row] || set.excluded(row) ? 0 : 1;
  }
  return {{"nodes", graph.size()},
          {"edges", graph.edges.edge_count()},
          {"upper_layers", graph.layers.size()},
          {"entry", id_of(set, graph.entry)},
          {"unreachable", unreachable}};
}

Report describe_source(const SetSource& source, Runner& runner) {
  const LoadedSet loaded = read_set(source, runner.progress);
  const FileFacts& facts = loaded.facts;
  Report description = describe_set(*loaded.set, facts.understood.format);
  description["stored_type"] = facts.stored_type;
  if (facts.metric)
    description["metric"] =
        facts.metric == Metric::kProduct ? "inner product" : name_of(*facts.metric);
  if (!facts.other_metric.empty()) description["metric"] = facts.other_metric;
  if (!facts.array.empty()) description["array"] = to_utf8(facts.array);
  for (const std::string& array : facts.arrays) description["arrays"].push_back(to_utf8(array));
  for (const std::string& name : facts.collections)
    description["collections"].push_back(to_utf8(name));
  if (facts.approximate) description["approximate"] = true;
  for (const ReadOption& option : read_options()) {
    const std::string& value = facts.understood.*option.member;
    std::string key(option.flag);
    std::ranges::replace(key, '-', '_');
    if (!value.empty() && value != "none") description[key] = to_utf8(value);
  }
  if (loaded.graph) description["graph"] = describe_graph(*loaded.graph, *loaded.set);
  runner.warn(facts.warnings);
  return description;
}

Report describe_project_file(const std::string& file, const Progress& progress) {
  const Document loaded = load_project(file, {}, progress);
  const Catalog& catalog = loaded.project.catalog();
  Report description = describe_set(*loaded.workload().data, "joinscope");
  description["metric"] = name_of(catalog.metric);
  for (const NamedSet& named : catalog.sets) {
    description["sets"].push_back({{"name", named.name}, {"rows", named.set->rows()}});
  }
  description["indexes"] = catalog.indexes.size();
  description["maps"] = catalog.maps.size();
  if (const auto& pictures = catalog.sets.front().set->info().pictures) {
    description["pictures"] = pictures->size();
  }
  if (const auto threshold = loaded.threshold()) description["threshold"] = *threshold;
  if (!loaded.spec.automatic) description["method"] = describe(loaded.spec.config);
  description["projection"] = name_of(loaded.projection);
  if (loaded.query) {
    description["query"] = id_of(*loaded.workload().queries, *loaded.query);
  }
  if (loaded.step) description["step"] = *loaded.step;
  return description;
}

/// Builds what the document's join and its map need, and pins the method that was chosen.
void build_for_saving(Runner& runner) {
  Document& job = runner.settle();
  job.spec = job.spec.with(job.spec.config);
  job.project.prepare(job.spec, runner.progress);
  const bool has_own =
      job.projection == ProjectionKind::kOwn && job.project.has_coordinates(job.spec);
  if (!has_own && !job.project.built_projection(job.spec, job.projection))
    job.projection = ProjectionKind::kPca;
  job.project.projection(job.spec, job.projection, runner.progress);
}

}  // namespace

void perform(const task::Save& task, Runner& runner) {
  if (task.output.empty()) throw UsageError("name the project to write");
  runner.expect(task.output, FileKind::kProject);
  if (task.build) {
    build_for_saving(runner);
  } else {
    runner.open();
  }
  Document& document = runner.outcome.document;
  if (task.query) document.query = runner.query_row(*task.query);
  if (task.query || task.step) document.step = task.step;
  runner.save(task.output);
  runner.outcome.summary = "saved " + task.output;
}

void perform(const task::Info& /*task*/, Runner& runner) {
  const OpenRequest& inputs = runner.request.inputs;
  const std::string& file = inputs.data.file;
  if (!inputs.project_file.empty() || is_project_file(file))
    return runner.print(
        describe_project_file(file.empty() ? inputs.project_file : file, runner.progress));
  if (file.empty()) {
    const Workload workload = runner.open().workload();
    Report description = describe_set(*workload.data, "sample");
    description["metric"] = name_of(workload.metric);
    if (!workload.self_join()) description["queries"] = describe_set(*workload.queries, "sample");
    return runner.print(description);
  }
  Report description = describe_source(inputs.data, runner);
  if (inputs.metric) description["metric"] = name_of(*inputs.metric);
  if (!inputs.queries.file.empty())
    description["queries"] = describe_source(query_source(inputs, {}), runner);
  runner.print(description);
}

void perform(const task::Samples& /*task*/, Runner& runner) {
  for (const Sample& sample : samples()) {
    runner.print({{"name", sample.name},
                  {"description", sample.description},
                  {"threshold", sample.threshold},
                  {"available", sample.available()}});
  }
}

void perform(const task::Cache& task, Runner& runner) {
  const DiskCache cache = runner.request.inputs.cache();
  if (task.clear) cache.clear();
  runner.print({{"folder", to_utf8(cache.folder().string())}, {"bytes", cache.bytes()}});
}

}  // namespace joinscope
