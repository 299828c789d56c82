#include "app/window/export_options.hpp"

#include <CLI/CLI.hpp>

#include "core/api/files.hpp"
#include "core/support/file_kinds.hpp"
#include "ui/figure/figure.hpp"
#include "ui/render/format.hpp"
#include "ui/shell/main_window.hpp"

namespace joinscope {
namespace {

FigureSize figure_size_of(const ExportOptions& options) {
  return parse_figure_size(options.figure_size.empty() ? kUsualFigureSize
                                                       : to_qt(options.figure_size));
}

std::string figure_bytes(const ExportOptions& options, const MainWindow& window) {
  const QWidgetList views = options.figure_of.empty()
                                ? main_views(window)
                                : views_named(window, to_qt(options.figure_of));
  return sheet_bytes(draw_figure(views, words_for(window.state(), views), figure_size_of(options)),
                     figure_format(options.figure));
}

}  // namespace

void add_export_options(CLI::App& app, ExportOptions& options) {
  const auto add = [&](const std::string& flag, auto& target, const std::string& type,
                       const std::string& help) {
    return app.add_option(flag, target, help)->type_name(type)->group("Export");
  };
  add("--screenshot", options.screenshot, "FILE",
      "Save the window as .png, .svg or .pdf once its view is complete, and exit");
  auto* figure = add("--figure", options.figure, "FILE",
                     "Save the view with its title and legend as .svg, .pdf or .png, and exit");
  add("--figure-size", options.figure_size, "SIZE",
      "one-column, two-columns, slide, or one like 120mm, 6x4in or 1600x900 (two-columns)")
      ->needs(figure);
  add("--figure-of", options.figure_of, "NAME",
      "The view or chart with this in its name (the workspace's main ones)")
      ->needs(figure);
}

void check_export_options(const ExportOptions& options) {
  check_extension(options.screenshot, FileKind::kPicture);
  if (!options.figure.empty()) figure_format(options.figure);
  figure_size_of(options);
}

void write_exports(const ExportOptions& options, MainWindow& window) {
  const std::string reason = window.state().pause_reason().toStdString();
  if (!reason.empty() && !window.state().run()) throw Error(reason);
  Transaction files(window.state().opened_files());
  for (const std::string& file : {options.screenshot, options.figure}) {
    if (!file.empty()) files.expect(file);
  }
  files.check();
  if (!options.screenshot.empty())
    write_file(options.screenshot, Screenshot(window).bytes_for(options.screenshot));
  if (!options.figure.empty()) write_file(options.figure, figure_bytes(options, window));
  files.land();
}

}  // namespace joinscope
