#include "app/window/learn_options.hpp"

#include <CLI/CLI.hpp>

#include "ui/files/file_dialogs.hpp"
#include "ui/learn/learn_page.hpp"
#include "ui/shell/main_window.hpp"

namespace joinscope {

void add_learn_options(CLI::App& app, LearnOptions& options) {
  const std::string group = "Teaching";
  auto* lesson =
      app.add_option("--lesson", options.lesson, "Start a lesson, by its number or its file")
          ->type_name("N|FILE")
          ->group(group);
  app.add_option("--lesson-step", options.lesson_step, "The lesson's step to start at, from 1")
      ->check(CLI::Range(1, 1'000'000))
      ->needs(lesson)
      ->group(group);
  app.add_flag("--sandbox", options.sandbox, "Start in the 2-D sandbox")
      ->excludes(lesson)
      ->group(group);
  app.add_flag("--present", options.present, "Fill the screen, with large type")->group(group);
  app.add_option("--gif", options.gif, "Save the traversal as an animated GIF, and exit")
      ->type_name("FILE")
      ->group(group);
}

void apply_learn_options(const LearnOptions& options, MainWindow& window) {
  if (!options.lesson.empty()) {
    window.learn().show_lesson(from_path(options.lesson), options.lesson_step - 1);
  }
  if (options.sandbox) window.learn().show_sandbox();
  if (options.present) window.slides().set_presenting(true);
}

}  // namespace joinscope
