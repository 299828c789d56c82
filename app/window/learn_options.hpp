#pragma once

#include <cstddef>
#include <string>

namespace CLI {
class App;
}

namespace joinscope {

class MainWindow;

/// The flags for lessons and slides.
struct LearnOptions {
  std::string lesson;
  std::size_t lesson_step = 1;
  bool sandbox = false;
  bool present = false;
  std::string gif;
};

void add_learn_options(CLI::App& app, LearnOptions& options);

/// Runs once the window is showing and its inputs have begun to load.
void apply_learn_options(const LearnOptions& options, MainWindow& window);

}  // namespace joinscope
