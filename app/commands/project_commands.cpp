// The commands that keep and change projects.

#include "app/commands/commands.hpp"

namespace joinscope::cli {
namespace {

void add_save_flag(CLI::App& app, std::string& file) {
  add_file(app, "--save", file, "The project to write; by default that of --project");
}

/// A command below `parent`, which sets the task's verb.
template <class Chosen>
CLI::App& add_verb(CLI::App& parent, Request& request, typename Chosen::Verb verb, const char* name,
                   const char* help) {
  CLI::App& app = *parent.require_subcommand(1)->add_subcommand(name, help)->group("Subcommands");
  add_input_flags(app, request);
  return *app.callback([&request, verb] { std::get<Chosen>(request.task).verb = verb; });
}

void declare_sets(CLI::App& sets, Request& request) {
  using enum task::Sets::Verb;
  auto& task = request.task.emplace<task::Sets>();
  const auto add_edit = [&](task::Sets::Verb verb, const char* name,
                            const char* help) -> CLI::App& {
    CLI::App& app = add_verb<task::Sets>(sets, request, verb, name, help);
    add_save_flag(app, task.save);
    if (verb != kUnite) app.add_option("SET", task.set, "The set's name")->required();
    return app;
  };
  const auto add_source = [&](CLI::App& app) {
    app.add_option("FILE", task.source.file, "Vectors, in any format")->required();
    add_file(app, "--metadata", task.source.metadata, "Their names, labels and image paths");
  };
  const auto add_rows = [&](CLI::App& app, const std::string& help) {
    app.add_option("--rows", task.rows.list, help + ": 3,17,100-199 or @FILE")->type_name("LIST");
    app.add_option("--label", task.rows.labels, "The same by label; may be repeated")
        ->type_name("LABEL")
        ->allow_extra_args(false);
  };
  add_verb<task::Sets>(sets, request, kList, "list", "Print the sets, indexes and maps as JSON");
  add_source(add_edit(kAdd, "add", "Add a set"));
  CLI::App& copy = add_edit(kCopy, "copy", "Make a further set of a set's rows");
  copy.add_option("NAME", task.new_name, "The new set's name")->required();
  add_rows(copy, "Only these rows");
  add_edit(kRename, "rename", "Rename a set")
      .add_option("NAME", task.new_name, "Its new name")
      ->required();
  add_edit(kRemove, "remove", "Remove a set, with its indexes and maps");
  add_source(add_edit(kInsert, "insert", "Add rows to a set, without a rebuild"));
  add_rows(add_edit(kDelete, "delete", "Delete rows; the others keep their numbers"),
           "The rows to delete");
  add_edit(kUnite, "unite", "Make one index over all sets, which serves every pair")
      .add_flag("--rebuild", task.rebuild, "Build it anew, even if an index could grow into it");
}

void declare_map(CLI::App& map, Request& request) {
  using enum task::Maps::Verb;
  using enum RequestOption::Group;
  auto& task = request.task.emplace<task::Maps>();
  const auto add = [&](task::Maps::Verb verb, const char* name, const char* help,
                       std::initializer_list<RequestOption::Group> groups) -> CLI::App& {
    CLI::App& app = add_verb<task::Maps>(map, request, verb, name, help);
    add_flags(app, request, groups);
    if (verb != kStats && verb != kBounds) add_save_flag(app, task.save);
    return app;
  };
  add_file(add(kBuild, "build", "Find each query's nearest rows, and keep them", {kSets, kMap}),
           "--output", task.output, "Also write the entries: .csv, .tsv, .jsonl or -");
  add(kDrop, "drop", "Remove a map from a project", {kSets});

  CLI::App& stats =
      add(kStats, "stats", "Matched queries, join size and the cheaper direction, without joining",
          {kSets, kFilters, kMap});
  stats.add_option("--thresholds", task.thresholds, "A line of JSON for each of these")
      ->delimiter(',');
  stats.add_option("--pairs", task.pairs, "And for the threshold that gives each join size")
      ->delimiter(',')
      ->check(CLI::NonNegativeNumber);

  CLI::App& bounds =
      add(kBounds, "bounds", "Each query's seed and distance bounds from composed maps",
          {kSets, kMap, kVia});
  add_file(bounds, "--output", task.output, "In place of CSV on standard output");
  bounds.add_option("--threshold", task.threshold, "Count what the bounds settle at this one");

  CLI::App& plan = add(kPlan, "plan", "Choose the maps that save most within a budget", {kMap});
  plan.remove_option(plan.get_option("--map-coverage"));  // which is what it plans
  plan.add_option("--budget", task.budget, "The memory for all maps, such as 200KiB")
      ->transform(CLI::AsSizeValue(true).description(""))
      ->type_name("SIZE")
      ->required();
  plan.add_option("--join", task.joins, "How often two sets are joined (all pairs, once each)")
      ->type_name("SET SET TIMES");
  plan.get_option("--save")->needs(
      plan.add_flag("--build", task.build, "Build them, in place of the stored maps"));
}

void declare_save(CLI::App& app, Request& request) {
  auto& task = request.task.emplace<task::Save>();
  add_join_flags(app, request);
  add_file(app, "--output", task.output, "The .joinscope file to write")->required();
  app.add_option("--query", task.query, "The query that the window will show");
  app.add_option("--step", task.step, "The step of its trace that the window will show");
}

void declare_samples(CLI::App& /*app*/, Request& request) {
  request.task = task::Samples();
}

void declare_cache(CLI::App& app, Request& request) {
  add_flags(app, request, {RequestOption::Group::kCacheFolder});
  app.add_flag("--clear", request.task.emplace<task::Cache>().clear, "Empty it first");
}

constexpr std::array<Command, 5> kProjectCommands{{
    {"save", "Build what a join needs, and save it all as a project", declare_save},
    {"sets", "Keep several sets in a project, and change them", declare_sets},
    {"map", "Build, choose and read NN-Maps", declare_map},
    {"samples", "List what --sample can name, as JSON Lines", declare_samples},
    {"cache", "Say where the cache is and its size, as JSON", declare_cache},
}};

}  // namespace

std::span<const Command> project_commands() {
  return kProjectCommands;
}

}  // namespace joinscope::cli
