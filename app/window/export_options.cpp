#include "app/window/export_options.hpp"

#include <CLI/CLI.hpp>
#include <cmath>
#include <iostream>

#include "core/api/files.hpp"
#include "core/support/file_kinds.hpp"
#include "ui/figure/figure.hpp"
#include "ui/learn/learn_page.hpp"
#include "ui/page/web_page.hpp"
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

QStringList entries_of(const std::string& list) {
  return list == "none" ? QStringList() : to_qt(list).split(',');
}

/// `usual`, but for the lists that were typed.
PageSwitches switches_of(const ExportOptions& options, PageSwitches usual) {
  if (!options.html_methods.empty()) {
    usual.methods.clear();
    for (const QString& name : entries_of(options.html_methods))
      usual.methods.push_back(find_preset(name.trimmed().toStdString()).config);
  }
  if (!options.html_thresholds.empty()) {
    usual.thresholds.clear();
    for (const QString& number : entries_of(options.html_thresholds)) {
      bool is_number = false;
      usual.thresholds.push_back(number.toDouble(&is_number));
      if (!is_number || !std::isfinite(usual.thresholds.back()))
        throw UsageError("--html-thresholds: '" + number.toStdString() + "' is no threshold");
    }
  }
  return usual;
}

std::string page_bytes(const ExportOptions& options, const MainWindow& window) {
  const PageProgress unwatched = [](std::size_t /*done*/, std::size_t /*total*/) {};
  const OpenRequest& blank = window.state().blank_request();
  if (options.course) return course_page(whole_course(), blank, unwatched).html;
  const bool learning = window.state().workspace() == Workspace::kLearn;
  if (const Lesson* lesson = learning ? window.learn().lesson() : nullptr)
    return course_page({*lesson}, blank, unwatched).html;
  const AppState& state = learning ? *window.learn().sandbox_state() : window.state();
  WebPage page =
      search_page(state,
                  {switches_of(options, usual_switches(state)), options.html_anonymous,
                   kMostSearchPageBytes, brought_log(window), window.state().projections().look()},
                  unwatched);
  if (!page.shortfall.isEmpty())
    std::cerr << "joinscope: note: " << page.shortfall.toStdString() << '\n';
  return std::move(page.html);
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
  auto* html =
      add("--html", options.html, "FILE",
          "Save the search, comparison or lesson as one web page that replays it, and exit");
  auto* methods = add("--html-methods", options.html_methods, "A,B|none",
                      "Other methods for its switch (two that need no long build)")
                      ->needs(html);
  auto* thresholds = add("--html-thresholds", options.html_thresholds, "A,B|none",
                         "Other thresholds for its switch (those for half and twice the matches)")
                         ->needs(html);
  auto* anonymous =
      app.add_flag("--html-anonymous", options.html_anonymous, "Leave out your texts and pictures")
          ->needs(html)
          ->group("Export");
  auto* course = app.add_flag("--course", options.course, "Make it a page of all the lessons")
                     ->needs(html)
                     ->excludes(methods, thresholds, anonymous)
                     ->group("Export");
  app.get_option("--lesson")->excludes(methods, thresholds, anonymous, course);
  app.get_option("--gif")->excludes("--screenshot", "--figure", "--html");
}

void check_export_options(const ExportOptions& options) {
  check_extension(options.screenshot, FileKind::kPicture);
  if (!options.figure.empty()) figure_format(options.figure);
  figure_size_of(options);
  check_extension(options.html, FileKind::kWebPage);
  switches_of(options, {});
}

void write_exports(const ExportOptions& options, MainWindow& window) {
  const std::string reason = window.state().pause_reason().toStdString();
  if (!reason.empty() && !window.state().run()) throw Error(reason);
  Transaction files(window.state().opened_files());
  for (const std::string& file : {options.screenshot, options.figure, options.html}) {
    if (!file.empty()) files.expect(file);
  }
  files.check();
  if (!options.screenshot.empty())
    write_file(options.screenshot, Screenshot(window).bytes_for(options.screenshot));
  if (!options.figure.empty()) write_file(options.figure, figure_bytes(options, window));
  if (!options.html.empty()) write_file(options.html, page_bytes(options, window));
  files.land();
}

}  // namespace joinscope
