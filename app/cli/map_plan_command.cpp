#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>
#include <tuple>

#include "app/cli/console.hpp"
#include "app/cli/sets_editing.hpp"
#include "app/cli/warnings.hpp"
#include "app/options/pair_options.hpp"
#include "core/api/experiments.hpp"

namespace joinscope::cli {
namespace {

struct MapPlanOptions {
  EditOptions edit;
  std::size_t budget = 0;
  std::vector<std::tuple<std::string, std::string, double>> joins;
  OptionChanges map;
  bool build = false;
};

nlohmann::ordered_json choices_as_json(const Catalog& catalog, const NnMapPilot& pilot,
                                       std::span<const NnMapChoice> choices, std::size_t budget) {
  auto maps = nlohmann::ordered_json::array();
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

void run_map_plan(const MapPlanOptions& options) {
  const Progress progress = console_progress();
  Document opened = options.build ? open_for_editing(options.edit, progress)
                                  : open_and_warn(options.edit.inputs, progress);
  const Catalog catalog = opened.project.catalog();
  std::vector<JoinDemand> demands;
  demands.reserve(options.joins.size());
  for (const auto& [one, other, frequency] : options.joins) {
    demands.push_back({{catalog.find(one), catalog.find(other)}, frequency});
  }
  if (demands.empty()) demands = even_demand(catalog);

  const NnMapOptions shape = with_changes(NnMapOptions(), options.map);
  const NnMapPilot pilot = pilot_maps(opened.project, opened.spec, demands, progress);
  const std::vector<NnMapChoice> choices =
      choose_maps(pilot.candidates, options.budget, shape.width);
  if (options.build)
    edit_and_save(options.edit, opened, chosen_maps(pilot, choices, shape), progress);
  print_json(choices_as_json(catalog, pilot, choices, options.budget));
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
  add_map_flags(plan, options->map);
  plan.remove_option(plan.get_option("--map-coverage"));  // which is what it plans
  add_edit_options(plan, options->edit);
  plan.get_option("--save")->needs(build);
  plan.callback([options] { run_map_plan(*options); });
}

}  // namespace joinscope::cli
