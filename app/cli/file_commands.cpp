#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <nlohmann/json.hpp>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/job.hpp"
#include "app/cli/warnings.hpp"
#include "core/api/files.hpp"
#include "core/api/join.hpp"
#include "core/api/project.hpp"

namespace joinscope::cli {
namespace {

using Description = nlohmann::ordered_json;

Description describe_set(const VectorSet& set, std::string_view format) {
  const SetInfo& info = set.info();
  return {{"rows", set.rows()},
          {"dimension", set.dimension()},
          {"element_type", name_of(set.element_type())},
          {"format", format},
          {"names", !set.names().empty()},
          {"labels", !set.labels().empty()},
          {"ids", !info.ids.empty()},
          {"keys", !set.keys().empty()},
          {"excluded_rows", std::ranges::count(set.excluded_rows(), true)}};
}

Description describe_graph(const Graph& graph, const VectorSet& set) {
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

Description describe_loaded_set(const LoadedSet& loaded) {
  const FileFacts& facts = loaded.facts;
  Description description = describe_set(*loaded.set, facts.understood.format);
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
  tell_warnings(facts.warnings);
  return description;
}

Description describe_project_file(const std::string& file) {
  const Document loaded = load_project(file, {}, console_progress());
  const Catalog& catalog = loaded.project.catalog();
  Description description = describe_set(*loaded.workload().data, "joinscope");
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

Description describe_inputs(const InputOptions& options) {
  if (!options.project_file.empty()) return describe_project_file(options.project_file);
  if (is_project_file(options.data.file)) return describe_project_file(options.data.file);
  if (options.data.file.empty()) {
    const Workload workload = open_inputs(options, console_progress()).workload();
    Description description = describe_set(*workload.data, "sample");
    description["metric"] = name_of(workload.metric);
    if (!workload.self_join()) description["queries"] = describe_set(*workload.queries, "sample");
    return description;
  }
  Description description = describe_loaded_set(read_set(options.data, console_progress()));
  if (options.metric) description["metric"] = name_of(*options.metric);
  if (!options.queries.file.empty()) {
    description["queries"] =
        describe_loaded_set(read_set(query_source(options, {}), console_progress()));
  }
  return description;
}

void add_info_command(CLI::App& app) {
  auto options = std::make_shared<InputOptions>();
  CLI::App& command =
      *app.add_subcommand("info", "Say what a file, a store or a project holds, as JSON");
  add_input_options(command, *options, true);
  command.callback([options] { print_json(describe_inputs(*options)); });
}

struct SaveOptions {
  JobOptions job;
  std::string output;
  std::optional<std::int64_t> query;
  std::optional<std::size_t> step;
};

void save_job(const SaveOptions& options) {
  const Progress progress = console_progress();
  { const OutputFile writable(options.output); }  // fails now rather than after the builds
  Job job = open_job(options.job, progress);
  job.project.prepare(job.spec, progress);
  if (options.query) job.query = query_row(job, *options.query);
  if (options.query || options.step) job.step = options.step;
  const bool has_own =
      job.projection == ProjectionKind::kOwn && job.project.has_coordinates(job.spec);
  if (!has_own && !job.project.built_projection(job.spec, job.projection))
    job.projection = ProjectionKind::kPca;
  job.project.projection(job.spec, job.projection, progress);
  tell_warnings(save_project(options.output, job, progress));
  tell("saved " + options.output);
}

void add_save_command(CLI::App& app) {
  auto options = std::make_shared<SaveOptions>();
  CLI::App& command =
      *app.add_subcommand("save", "Build what a join needs, and save it all as a project");
  add_job_options(command, options->job);
  command.add_option("--output", options->output, "The .joinscope file to write")
      ->type_name("FILE")
      ->required();
  command.add_option("--query", options->query, "The query that the window will show");
  command.add_option("--step", options->step, "The step of its trace that the window will show");
  command.callback([options] { save_job(*options); });
}

void add_cache_command(CLI::App& app) {
  auto request = std::make_shared<OpenRequest>();
  CLI::App& command = *app.add_subcommand("cache", "Say where the cache is and its size, as JSON");
  add_cache_folder_option(command, *request);
  const CLI::Option* clear = command.add_flag("--clear")->description("Empty it first");
  command.callback([request, clear] {
    const DiskCache cache = request->cache();
    if (*clear) cache.clear();
    print_json({{"folder", to_utf8(cache.folder().string())}, {"bytes", cache.bytes()}});
  });
}

void add_samples_command(CLI::App& app) {
  app.add_subcommand("samples", "List what --sample can name, as JSON Lines")->callback([] {
    for (const Sample& sample : samples()) {
      print_json({{"name", sample.name},
                  {"description", sample.description},
                  {"threshold", sample.threshold},
                  {"available", sample.available()}});
    }
  });
}

}  // namespace

void add_file_commands(CLI::App& app) {
  add_save_command(app);
  add_info_command(app);
  add_samples_command(app);
  add_cache_command(app);
}

}  // namespace joinscope::cli
