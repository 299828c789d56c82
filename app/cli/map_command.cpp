#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "app/cli/console.hpp"
#include "app/cli/sets_editing.hpp"
#include "app/cli/warnings.hpp"
#include "app/options/pair_options.hpp"
#include "core/api/experiments.hpp"
#include "core/api/files.hpp"
#include "core/api/project.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope::cli {
namespace {

struct MapCommandOptions {
  EditOptions edit;
  SidesRequest sides;
  std::string output;
  std::vector<double> thresholds;
  std::vector<double> pairs;
  std::optional<double> threshold;
};

void write_map_entries(RecordWriter& table, const Workload& workload, const NnMap& map) {
  for (RowId query = 0; query < workload.queries->rows(); ++query) {
    std::int64_t rank = 0;
    for (const Match& entry : map.of(query)) {
      if (entry.row == kNoRow) break;
      table.add(id_of(*workload.queries, query));
      table.add(++rank);
      table.add(id_of(*workload.data, entry.row));
      table.add(entry.distance);
      table.add(std::int64_t{map.ood[query].is_ood(Walk().ood_cutoff) ? 1 : 0});
    }
  }
  table.commit();
}

void run_map_build(const MapCommandOptions& options) {
  const Progress progress = console_progress();
  std::optional<RecordWriter> table;
  if (!options.output.empty()) {
    table.emplace(options.output,
                  std::vector<std::string>{"query", "rank", "data", "distance", "ood"});
  }
  Document opened = open_and_warn(options.edit.inputs, progress);
  const SetPair pair = options.sides.sides_in(opened).sides;
  const EditReport report = opened.apply(
      edit::BuildNnMap{pair, with_changes(NnMapOptions(), options.sides.map)}, progress);
  const Catalog& catalog = opened.project.catalog();
  const auto map = catalog.map_of(pair);
  nlohmann::ordered_json summary = map_as_json(catalog, pair, *map);
  summary["build_seconds"] = report.seconds;

  const Workload workload = catalog.workload(pair);
  if (table) write_map_entries(*table, workload, unpack_map(*map, workload.queries->rows()));
  if (!options.edit.target().empty()) {
    tell_warnings(save_project(options.edit.target(), opened, progress));
  }
  if (options.output != "-") print_json(summary);
}

void run_map_drop(const MapCommandOptions& options) {
  const Progress progress = console_progress();
  Document opened = open_for_editing(options.edit, progress);
  edit_and_save(options.edit, opened, edit::DropNnMap{options.sides.sides_in(opened).sides},
                progress);
}

nlohmann::ordered_json estimate_as_json(const NnMapStatistics& statistics, double threshold,
                                        const DirectionModel& directions) {
  const JoinEstimate estimate = statistics.at(threshold);
  const DirectionCosts costs = directions.costs(estimate);
  return {{"threshold", threshold},
          {"matched_queries", std::llround(estimate.matched_queries)},
          {"matched_queries_exact", estimate.matched_exact},
          {"pairs", std::llround(estimate.pairs())},
          {"pairs_exact", estimate.pairs_exact},
          {"counted_pairs", std::llround(estimate.counted_pairs)},
          {"modelled_pairs", std::llround(estimate.modelled_pairs)},
          {"cost", std::llround(costs.as_asked)},
          {"swapped_cost", std::llround(costs.swapped)},
          {"cheaper_direction", costs.swap_pays() ? "swapped" : "as-asked"}};
}

void run_map_stats(const MapCommandOptions& options) {
  const Progress progress = console_progress();
  Document opened = open_and_warn(options.edit.inputs, progress);
  options.sides.apply_to(opened, progress);
  const Workload workload = opened.workload();
  std::vector<double> thresholds = options.thresholds;
  for (double& threshold : thresholds) threshold = Threshold(workload, threshold).value();

  const NnMapStatistics statistics(
      workload, map_for_statistics(opened.project, opened.spec, progress), progress);
  for (const double pairs : options.pairs) thresholds.push_back(statistics.threshold_for(pairs));
  if (thresholds.empty() && opened.threshold()) thresholds.push_back(*opened.threshold());
  if (options.thresholds.empty() && options.pairs.empty()) {
    for (const double each : {0.1, 1.0, 10.0, 100.0}) {
      thresholds.push_back(
          statistics.threshold_for(each * static_cast<double>(statistics.queries())));
    }
  }
  const DirectionModel directions = model_directions(opened.project, opened.spec, progress);
  for (const double threshold : thresholds) {
    print_json(estimate_as_json(statistics, threshold, directions));
  }
}

void run_map_bounds(const MapCommandOptions& options) {
  const Progress progress = console_progress();
  RecordWriter table(options.output, {"query", "seed", "lower", "upper"});
  Document opened = open_and_warn(options.edit.inputs, progress);
  SidesRequest sides = options.sides;
  if (sides.via.empty()) sides.map.clear();  // they shape only the maps along the way
  sides.apply_to(opened, progress);
  const Catalog& catalog = opened.project.catalog();
  const NnMapRoute route = find_route(catalog, opened.spec);
  if (route.kind == NnMapRoute::Kind::kNone) {
    throw Error("no maps lead from the queries to the data: build some, or name a set with --via");
  }
  const Workload workload = opened.workload();
  const BoundedSeeds bounded = seeds_along(catalog, route);
  for (RowId query = 0; query < bounded.seeds.size(); ++query) {
    const BoundedSeed& seed = bounded.seeds[query];
    if (seed.row == kNoRow) continue;
    table.add(id_of(*workload.queries, query));
    table.add(id_of(*workload.data, seed.row));
    table.add(seed.lower);
    table.add(seed.upper);
  }
  table.commit();
  tell(fmt::format("{}: {}", describe(catalog, route),
                   describe(bounded, options.threshold ? options.threshold : opened.threshold())));
}

}  // namespace

void add_map_command(CLI::App& app) {
  CLI::App& map = *app.add_subcommand("map", "Build, choose and read NN-Maps");
  map.require_subcommand(1);
  const auto options = std::make_shared<MapCommandOptions>();
  const auto add = [&](const char* name, const char* help, auto run) -> CLI::App& {
    CLI::App& command = *map.add_subcommand(name, help);
    add_set_choice(command, options->sides);
    return *command.callback([options, run] { run(*options); });
  };

  CLI::App& build = add("build", "Find each query's nearest rows, and keep them", run_map_build);
  build.add_option("--output", options->output, "Also write the entries: .csv, .tsv, .jsonl or -")
      ->type_name("FILE");
  add_map_flags(build, options->sides.map);
  add_edit_options(build, options->edit);

  add_edit_options(add("drop", "Remove a map from a project", run_map_drop), options->edit);

  CLI::App& stats =
      add("stats", "Matched queries, join size and the cheaper direction, without joining",
          run_map_stats);
  stats.add_option("--thresholds", options->thresholds, "A line of JSON for each of these")
      ->delimiter(',');
  stats.add_option("--pairs", options->pairs, "And for the threshold that gives each join size")
      ->delimiter(',')
      ->check(CLI::NonNegativeNumber);
  add_filter_options(stats, options->sides);
  add_map_flags(stats, options->sides.map);
  add_input_options(stats, options->edit.inputs);

  CLI::App& bounds =
      add("bounds", "Each query's seed and distance bounds from composed maps", run_map_bounds);
  bounds.add_option("--output", options->output, "In place of CSV on standard output")
      ->type_name("FILE");
  bounds.add_option("--threshold", options->threshold, "Count what the bounds settle at this one");
  add_via_option(bounds, options->sides);
  add_map_flags(bounds, options->sides.map);
  add_input_options(bounds, options->edit.inputs);

  add_map_plan_command(map);
}

}  // namespace joinscope::cli
