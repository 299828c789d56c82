#pragma once

#include "core/api/project.hpp"

namespace CLI {
class App;
}

namespace joinscope {

/// The INPUTS flags of both programs, as typed.
struct InputOptions : OpenRequest {
  /// 0 for one on each core.
  int threads = 0;
};

/// With `bare_file`, the data may also be named without --data.
void add_input_options(CLI::App& app, InputOptions& options, bool bare_file = false);

/// --cache-dir alone.
void add_cache_folder_option(CLI::App& app, OpenRequest& request);

/// Applies --threads too. Throws UsageError if no input was named.
Document open_inputs(const InputOptions& options, const Progress& progress);

}  // namespace joinscope
