#include "app/window/window_options.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "core/api/project.hpp"
#include "core/api/run.hpp"
#include "core/support/file_kinds.hpp"
#include "core/support/version.hpp"

#include "ui/state/app_state.hpp"
#include "ui/widgets/view_chooser.hpp"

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
  std::vector<std::string> views(kViews.size());
  std::ranges::transform(kViews, views.begin(), &ViewWords::name);
  add("--view", options.view, "The picture (the search tree, or in two dimensions the map)")
      ->check(CLI::IsMember(views));
  auto* coordinates = add("--data-coordinates", options.data_coordinates,
                          "Your own map: two columns, a line for each data row")
                          ->type_name("FILE");
  add("--queries-coordinates", options.queries_coordinates, "The same for the queries")
      ->type_name("FILE")
      ->needs(coordinates);
  add("--trace", options.trace, "Replay the ids that your own engine visited, beside our search")
      ->type_name("FILE");
  add("--theme", options.theme, "For this run only")->check(CLI::IsMember({"light", "dark"}));
  add("--experiment", options.experiment,
      "The experiment of Analyse to show, by its title or a part of it")
      ->type_name("TITLE")
      ->excludes("--workspace");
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
  add_join_flags(app, options.request);
  add_view_options(app, options);
  add_learn_options(app, options.learn);
  add_export_options(app, options.exports);
  positional->excludes("--data", "--project", "--sample");
  hide_passwords_in_mistakes(app);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }
  if (!file.empty()) {
    (is_project_file(file) ? options.request.inputs.project_file
                           : options.request.inputs.data.file) = file;
  }
  // A mistake in the flags should not wait for a window.
  check(options.request);
  check_export_options(options.exports);
  if (!options.experiment.empty()) options.workspace = "analyse";
  if (!options.trace.empty() && !options.request.inputs.names_input())
    throw UsageError("--trace needs the index that it is of: give --data or --project");
  check_extension(options.learn.gif, FileKind::kGif);
  return std::nullopt;
}

Document open_as_typed(const WindowOptions& options, const Progress& progress) {
  Document opened = open(options.request, progress);
  // Whoever names a query, a step or a view has come to watch a traversal.
  if (opened.spec.automatic && !options.request.settings.method &&
      (options.query || options.step || !options.view.empty() || !options.exports.html.empty()) &&
      options.request.inputs.sample.empty())
    opened.spec = opened.spec.with(first_config(opened.spec.index.kind));
  if (options.request.settings.method == "auto" && !options.request.inputs.sample.empty()) {
    if (!opened.spec.is_posed())
      opened.spec.question = Within{
          ThresholdAdvice(opened.workload(), opened.spec.index.seed, progress).range().first};
    opened.spec = opened.spec.with(run(opened, task::Plan(), nullptr, {}, progress).method);
  }
  if (!options.data_coordinates.empty()) {
    Transaction files(opened.origin.files);
    opened.apply(read_coordinates(options.data_coordinates, options.queries_coordinates, progress));
    opened.origin.files = files.opened();
    opened.projection = ProjectionKind::kOwn;
  }
  if (options.query) {
    opened.query = row_with_id(*opened.workload().queries, *options.query);
    if (!opened.query) throw Error(fmt::format("there is no query {}", *options.query));
    opened.step.reset();
  }
  if (options.step) opened.step = options.step;
  if (!options.view.empty()) {
    opened.sections["explore"] = R"({"view":")" + options.view + "\"}";
    opened.sections["compare_view"] = opened.sections["explore"];
  }
  return opened;
}

}  // namespace joinscope
