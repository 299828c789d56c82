#include "app/window/window_options.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "core/analysis/planner/planner.hpp"
#include "core/analysis/planner/threshold_advice.hpp"
#include "core/project/own_coordinates.hpp"
#include "core/support/version.hpp"
#include "core/vectors/row_ids.hpp"

#include "ui/state/app_state.hpp"

namespace joinscope {
namespace {

void add_view_options(CLI::App& app, WindowOptions& options) {
  const auto add = [&](const std::string& flag, auto& target, const std::string& help) {
    return app.add_option(flag, target, help)->group("View");
  };
  add("--query", options.query, "The query to show")->type_name("ROW");
  add("--step", options.step, "The step of its trace to show (the last)")
      ->check(CLI::Range(0, INT_MAX).description(""));
  add("--workspace", options.workspace, "The workspace to show")
      ->check(
          CLI::IsMember(std::vector<std::string>(kWorkspaceNames.begin(), kWorkspaceNames.end())));
  add("--view", options.view, "Explore's picture: the map, or the query-centred view")
      ->check(CLI::IsMember({"map", "centred"}));
  auto* coordinates = add("--data-coordinates", options.data_coordinates,
                          "Your own map: two columns, a line for each data row")
                          ->type_name("FILE");
  add("--queries-coordinates", options.queries_coordinates, "The same for the queries")
      ->type_name("FILE")
      ->needs(coordinates);
  add("--theme", options.theme, "For this run only")->check(CLI::IsMember({"light", "dark"}));
  add("--screenshot", options.screenshot, "Save the window once its view is complete, and exit")
      ->type_name("FILE.png");
}

void plan(OpenedInputs& opened, double target_recall, const Progress& progress) {
  Project& project = *opened.project;
  if (!opened.threshold) {
    opened.threshold =
        ThresholdAdvice(project.workload(), project.options().seed, progress).range().first;
  }
  opened.config = plan_join(project, *opened.threshold, target_recall, progress).config;
}

}  // namespace

std::optional<int> parse_window_options(int argc, char** argv, WindowOptions& options) {
  constexpr int kWrongUsage = 2;
  CLI::App app("Steps through approximate vector joins, and explains what they miss.", "joinscope");
  app.set_version_flag("--version", "joinscope " + std::string(version()));
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  std::string file;
  CLI::Option* positional =
      app.add_option("FILE", file, "A .joinscope project, or what --data takes");
  add_input_options(app, options.inputs);
  add_settings_options(app, options.settings);
  add_pair_options(app, options.sides);
  add_view_options(app, options);
  add_learn_options(app, options.learn);
  positional->excludes("--data", "--project", "--sample");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }
  if (!file.empty()) {
    (is_project_file(file) ? options.inputs.project_file : options.inputs.data.file) = file;
  }
  if (options.settings.min_similarity) options.inputs.default_metric = Metric::kCosine;
  // A mistake in the settings should not wait for a window.
  if (options.settings.method) static_cast<void>(options.settings.chosen_config(std::nullopt));
  return std::nullopt;
}

OpenedInputs open_as_typed(const WindowOptions& options, const Progress& progress) {
  OpenedInputs opened = open_inputs(options.inputs, progress);
  apply_pair_options(options.sides, opened, progress);
  const SettingsOptions& settings = options.settings;
  if (const auto threshold = settings.chosen_threshold(*opened.project, progress)) {
    opened.threshold = threshold;
  }
  if (settings.method == "auto") {
    plan(opened, settings.target_recall, progress);
  } else if (settings.method || settings.has_switches()) {
    opened.config = settings.chosen_config(opened.config);
  }
  if (!options.data_coordinates.empty()) {
    opened.projection = read_own_coordinates(opened.project->workload(), options.data_coordinates,
                                             options.queries_coordinates, progress);
  }
  if (options.query) {
    opened.query = row_with_id(*opened.project->workload().queries, *options.query);
    if (!opened.query) throw Error(fmt::format("there is no query {}", *options.query));
    opened.step.reset();
  }
  if (options.step) opened.step = options.step;
  if (!options.view.empty()) opened.sections["explore"] = R"({"view":")" + options.view + "\"}";
  return opened;
}

}  // namespace joinscope
