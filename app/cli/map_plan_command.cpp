#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>
#include <tuple>

#include "app/cli/console.hpp"
#include "app/cli/sets_editing.hpp"
#include "app/options/pair_options.hpp"
#include "core/project/map_plan.hpp"

namespace joinscope::cli {
namespace {

struct MapPlanOptions {
  EditOptions edit;
  std::size_t budget = 0;
  std::vector<std::tuple<std::string, std::string, double>> joins;
  MapFlags map;
  bool build = false;
};

nlohmann::ordered_json choices_as_json(const Collection& collection, const MapPilot& pilot,
                                       std::span<const MapChoice> choices, std::size_t budget) {
  auto maps = nlohmann::ordered_json::array();
  std::size_t bytes = 0;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    maps.push_back({{"queries", collection.sets[pilot.pairs[i].queries].name},
                    {"data", collection.sets[pilot.pairs[i].data].name},
                    {"frequency", pilot.candidates[i].frequency},
                    {"entry_distances", pilot.candidates[i].costs.cold},
                    {"coverage", choices[i].coverage},
                    {"bytes", choices[i].bytes},
                    {"saved_distances", std::round(choices[i].benefit)}});
    bytes += choices[i].bytes;
  }
  return {{"budget", budget}, {"bytes", bytes}, {"maps", maps}};
}

void run_map_plan(const MapPlanOptions& options) {
  const Progress progress = console_progress();
  OpenedInputs opened = options.build ? open_for_editing(options.edit, progress)
                                      : open_sets(options.edit.inputs, progress);
  Collection& collection = opened.collection;
  std::vector<JoinDemand> demands;
  demands.reserve(options.joins.size());
  for (const auto& [one, other, frequency] : options.joins) {
    demands.push_back({{collection.find(one), collection.find(other)}, frequency});
  }
  if (demands.empty()) demands = even_demand(collection);

  const MapOptions shape = options.map.options();
  const MapPilot pilot = pilot_maps(collection, demands, opened.project->cache(), progress);
  const std::vector<MapChoice> choices = choose_maps(pilot.candidates, options.budget, shape.width);
  if (options.build) {
    store_chosen_maps(collection, pilot, choices, shape.width, shape.exact, progress);
    save_edited(options.edit, opened, collection.pair_of(opened.project->workload()), progress);
  }
  print_json(choices_as_json(collection, pilot, choices, options.budget));
}

}  // namespace

void add_map_plan_command(CLI::App& map) {
  const auto options = std::make_shared<MapPlanOptions>();
  CLI::App& plan = *map.add_subcommand("plan", "Choose the maps that save most within a budget");
  plan.add_option("--budget", options->budget, "The memory for all maps, such as 200KiB")
      ->transform(CLI::AsSizeValue(true).description(""))
      ->type_name("SIZE")
      ->required();
  plan.add_option("--join", options->joins, "How often two sets are joined (all pairs, once each)")
      ->type_name("SET SET TIMES");
  auto* build = plan.add_flag("--build", options->build, "Build them, in place of the stored maps");
  add_map_flags(plan, options->map, false);
  add_edit_options(plan, options->edit);
  plan.get_option("--save")->needs(build);
  plan.callback([options] { run_map_plan(*options); });
}

}  // namespace joinscope::cli
