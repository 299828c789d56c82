#pragma once

namespace CLI {
class App;
}

namespace joinscope {

class MainWindow;

/// The flags for lessons and slides.
struct LearnOptions {};

void add_learn_options(CLI::App& app, LearnOptions& options);

/// Runs once the window is showing and its inputs have begun to load.
void apply_learn_options(const LearnOptions& options, MainWindow& window);

}  // namespace joinscope
