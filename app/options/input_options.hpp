#pragma once

#include <optional>

#include "core/join/config.hpp"
#include "core/project/project.hpp"

namespace CLI {
class App;
}

namespace joinscope {

/// The INPUTS flags of both programs, as typed.
struct InputOptions {
  /// What the metric is when neither a flag nor a file says.
  Metric default_metric = Metric::kL2;
};

/// What the inputs opened to. A sample or a project file brings settings of its own.
struct OpenedInputs {
  ProjectPtr project;
  std::optional<double> threshold;
  std::optional<JoinConfig> config;
};

void add_input_options(CLI::App& app, InputOptions& options);

/// Applies --threads too. Throws UsageError if no input was named.
OpenedInputs open_inputs(const InputOptions& options, const Progress& progress);

}  // namespace joinscope
