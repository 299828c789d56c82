// The task that builds, drops, plans or reads NN-Maps.

#include <fmt/format.h>

#include <cmath>

#include "core/api/experiments.hpp"
#include "core/api/nn_maps.hpp"
#include "core/io/write/record_writer.hpp"
#include "core/nnmap/stored_map.hpp"
#include "core/run/asking.hpp"
#include "core/run/editing.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {
namespace {

void write_map_entries(const std::string& file, const Workload& workload, const NnMap& map) {
  RecordWriter table(file, {"query", "rank", "data", "distance", "ood"});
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

void run_map_build(const task::Maps& task, Runner& runner) {
  const Progress& progress = runner.progress;
  const std::string& project = project_to_write(runner, task.save);
  runner.expect(task.output, FileKind::kTable);
  runner.expect(project, FileKind::kProject);
  Document& opened = runner.open();
  const SetPair pair = spec_on(runner.request.sides, opened).sides;
  const EditReport report = opened.apply(
      edit::BuildNnMap{pair, with_changes(NnMapOptions(), runner.request.sides.map)}, progress);
  const Catalog& catalog = opened.project.catalog();
  const auto map = catalog.map_of(pair);
  Report summary = map_as_json(catalog, pair, *map);
  summary["build_seconds"] = report.seconds;

  const Workload workload = catalog.workload(pair);
  if (!task.output.empty())
    write_map_entries(task.output, workload, unpack_map(*map, workload.queries->rows()));
  if (!project.empty()) runner.save(project);
  if (task.output != "-") runner.print(summary);
}

void run_map_drop(const task::Maps& task, Runner& runner) {
  const SetPair pair = spec_on(runner.request.sides, open_for_editing(runner, task.save)).sides;
  edit_and_save(runner, task.save, edit::DropNnMap{pair});
}

Report estimate_as_json(const NnMapStatistics& statistics, double threshold,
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

void run_map_stats(const task::Maps& task, Runner& runner) {
  const Progress& progress = runner.progress;
  const Document& opened = runner.open_sides();
  const Workload workload = opened.workload();
  std::vector<double> thresholds = task.thresholds;
  for (double& threshold : thresholds) threshold = Threshold(workload, threshold).value();

  const NnMapStatistics statistics(
      workload, map_for_statistics(opened.project, opened.spec, progress), progress);
  for (const double pairs : task.pairs) thresholds.push_back(statistics.threshold_for(pairs));
  if (thresholds.empty() && opened.threshold()) thresholds.push_back(*opened.threshold());
  if (task.thresholds.empty() && task.pairs.empty()) {
    for (const double each : {0.1, 1.0, 10.0, 100.0}) {
      thresholds.push_back(
          statistics.threshold_for(each * static_cast<double>(statistics.queries())));
    }
  }
  const DirectionModel directions = model_directions(opened.project, opened.spec, progress);
  for (const double threshold : thresholds) {
    runner.print(estimate_as_json(statistics, threshold, directions));
  }
}

void run_map_bounds(const task::Maps& task, Runner& runner) {
  const std::string file = task.output.empty() ? "-" : task.output;
  runner.expect(file, FileKind::kTable);
  // The flags shape only the maps along the way.
  if (runner.request.sides.via.empty()) runner.request.sides.map.clear();
  const Document& opened = runner.open_sides();
  const Catalog& catalog = opened.project.catalog();
  const NnMapRoute route = find_route(catalog, opened.spec);
  if (route.kind == NnMapRoute::Kind::kNone) {
    throw Error("no maps lead from the queries to the data: build some, or name a set with --via");
  }
  const Workload workload = opened.workload();
  const BoundedSeeds bounded = seeds_along(catalog, route);
  RecordWriter table(file, {"query", "seed", "lower", "upper"});
  for (RowId query = 0; query < bounded.seeds.size(); ++query) {
    const BoundedSeed& seed = bounded.seeds[query];
    if (seed.row == kNoRow) continue;
    table.add(id_of(*workload.queries, query));
    table.add(id_of(*workload.data, seed.row));
    table.add(seed.lower);
    table.add(seed.upper);
  }
  table.commit();
  runner.outcome.summary =
      fmt::format("{}: {}", describe(catalog, route),
                  describe(bounded, task.threshold ? task.threshold : opened.threshold()));
}

Report choices_as_json(const Catalog& catalog, const NnMapPilot& pilot,
                       std::span<const NnMapChoice> choices, std::size_t budget) {
  auto maps = Report::array();
  std::size_t bytes = 0;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    maps.push_back({{"queries", catalog.sets[pilot.pairs[i].queries].name},
                    {"data", catalog.sets[pilot.pairs[i].data].name},
                    {"frequency", pilot.candidates[i].frequency},
                    {"entry_distances", pilot.candidates[i].costs.cold},
                    {"coverage", choices[i].coverage},
                    {"bytes", choices[i].bytes},
                    {"saved_distances", std::round(choices[i].benefit)},
                    {"composed", choices[i].composed}});
    bytes += choices[i].bytes;
  }
  return {{"budget", budget}, {"bytes", bytes}, {"maps", maps}};
}

void run_map_plan(const task::Maps& task, Runner& runner) {
  const Progress& progress = runner.progress;
  const Document& opened = task.build ? open_for_editing(runner, task.save) : runner.open();
  const Catalog catalog = opened.project.catalog();
  std::vector<JoinDemand> demands;
  demands.reserve(task.joins.size());
  for (const auto& [one, other, frequency] : task.joins) {
    demands.push_back({{catalog.find(one), catalog.find(other)}, frequency});
  }
  if (demands.empty()) demands = even_demand(catalog);

  const NnMapOptions shape = with_changes(NnMapOptions(), runner.request.sides.map);
  const NnMapPilot pilot = pilot_maps(opened.project, opened.spec, demands, progress);
  const std::vector<NnMapChoice> choices = choose_maps(pilot.candidates, task.budget, shape.width);
  if (task.build) edit_and_save(runner, task.save, chosen_maps(pilot, choices, shape));
  runner.print(choices_as_json(catalog, pilot, choices, task.budget));
}

}  // namespace

void perform(const task::Maps& task, Runner& runner) {
  // In the order of the verbs.
  constexpr std::array kVerbs{run_map_build, run_map_drop, run_map_stats, run_map_bounds,
                              run_map_plan};
  kVerbs.at(static_cast<std::size_t>(task.verb))(task, runner);
}

}  // namespace joinscope
