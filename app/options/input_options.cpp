#include "app/options/input_options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>

#include "app/options/option_flags.hpp"
#include "core/api/project.hpp"
#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

/// For the help and the shell's completion. The readers check the values, and take a few more.
std::string type_of_correction(const ReadOption& option) {
  if (option.choices.empty()) return option.member == &ReadOptions::collection ? "NAME" : "COLUMN";
  return fmt::format("TEXT:{{{}}}", fmt::join(option.choices, ","));
}

/// Each correction is for both files, and can be overruled for one as --data-X or --queries-X.
void add_corrections(CLI::App& app, InputOptions& options) {
  for (const ReadOption& option : read_options()) {
    const std::string flag(option.flag);
    std::string& data = options.data.options.*option.member;
    std::string& queries = options.queries.options.*option.member;
    const auto set_both = [&data, &queries](const std::string& value) { data = queries = value; };
    app.add_option_function<std::string>("--" + flag, set_both, std::string(option.help))
        ->type_name(type_of_correction(option))
        ->group("Corrections (for one file alone, as --data-format or --queries-format)");
    app.add_option("--data-" + flag, data)->group("");
    app.add_option("--queries-" + flag, queries)->group("");
  }
}

CLI::IsMember one_of(const auto& values) {
  std::vector<std::string> names;
  names.reserve(values.size());
  for (const auto value : values) names.emplace_back(name_of(value));
  return CLI::IsMember(names);
}

/// Commands keep --query as a signed number, which has the bits of an id of 2^63 or more too.
void accept_unsigned_query(CLI::App& app) {
  CLI::Option* query = app.get_option_no_throw("--query");
  if (query == nullptr) return;
  query->transform([](const std::string& text) {
    const auto id = parse_id(text);
    return id ? std::to_string(*id) : text;
  });
}

void add_sources(CLI::App& app, InputOptions& options, bool bare_file) {
  const auto add_file = [&](const std::string& flag, std::string& target, const std::string& help) {
    return app.add_option(flag, target, help)->type_name("FILE")->group("Inputs");
  };
  auto* data =
      add_file(bare_file ? "FILE,--data" : "--data", options.data.file,
               "Vectors, a saved index or a store; FILE:NAME picks an array in a container");
  auto* queries = add_file("--queries", options.queries.file, "Without them it is a self-join");
  queries->needs(data);
  add_file(bare_file ? "--data-graph,--graph" : "--data-graph", options.data.graph,
           "An NSG or DiskANN graph over the data")
      ->needs(data);
  add_file(bare_file ? "--data-metadata,--metadata" : "--data-metadata", options.data.metadata,
           "The data's names, labels and image paths")
      ->needs(data);
  add_file("--queries-metadata", options.queries.metadata, "The same for the queries")->needs(data);
  auto* project = add_file("--project", options.project_file, "A saved .joinscope project");
  project->excludes(data);

  std::vector<std::string> names;
  for (const Sample& sample : samples()) names.emplace_back(sample.name);
  app.add_option("--sample", options.sample, "A built-in workload")
      ->check(CLI::IsMember(names))
      ->excludes(data, project)
      ->group("Inputs");
}

}  // namespace

void add_cache_folder_option(CLI::App& app, OpenRequest& request) {
  app.add_option("--cache-dir", request.cache_folder, "Where indexes are kept (~/.cache/joinscope)")
      ->type_name("DIR")
      ->group("Inputs");
}

void add_input_options(CLI::App& app, InputOptions& options, bool bare_file) {
  add_sources(app, options, bare_file);
  app.preparse_callback([&app](std::size_t /*arguments*/) { accept_unsigned_query(app); });
  const auto set_metric = [&options](const std::string& name) {
    options.metric = Metric::named(name);
  };
  app.add_option_function<std::string>("--metric", set_metric, "l2 unless the file names another")
      ->check(one_of(Metric::all()))
      ->group("Inputs");
  app.add_flag("--normalize", options.normalize, "Scale every vector to length 1")->group("Inputs");
  const auto set_index = [&options](const std::string& name) {
    options.index = index_kind_named(name);
  };
  app.add_option_function<std::string>("--index", set_index,
                                       "The graph to walk (the data's own, else nsg)")
      ->check(one_of(index_kinds()))
      ->group("Inputs");
  app.add_option("--learn-from", options.learn_from,
                 "Queries for --index learned to learn from (the join's own)")
      ->type_name("FILE")
      ->group("Inputs");
  add_option_flags<IndexOptions>(app, options.index_options, "Inputs");
  app.add_option("--threads", options.threads, "How many to use (one for each core)")
      ->check(CLI::Range(1, 1024))
      ->group("Inputs");
  add_cache_folder_option(app, options);
  app.add_option("--cache-cap", options.cache_cap, "The most that the cache may hold (4GiB)")
      ->transform(CLI::AsSizeValue(true).description(""))
      ->type_name("SIZE")
      ->group("Inputs");
  app.add_flag("--no-cache", options.no_cache, "Neither read nor write the cache")
      ->excludes("--cache-dir")
      ->group("Inputs");
  add_corrections(app, options);
}

Document open_inputs(const InputOptions& options, const Progress& progress) {
  set_thread_count(options.threads);
  return open_project(options, progress);
}

}  // namespace joinscope
