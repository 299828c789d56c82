#include "app/window/learn_options.hpp"

namespace joinscope {

void add_learn_options(CLI::App& /*app*/, LearnOptions& /*options*/) {}

void apply_learn_options(const LearnOptions& /*options*/, MainWindow& /*window*/) {}

}  // namespace joinscope
