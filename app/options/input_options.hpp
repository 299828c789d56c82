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

void add_input_options(CLI::App& app, InputOptions& options);

/// --format, --header and the other corrections, for a command that reads files of its own.
void add_read_options(CLI::App& app, ReadOptions& options);

/// --cache-dir alone.
void add_cache_folder_option(CLI::App& app, OpenRequest& request);

/// Applies --threads too. Throws UsageError if no input was named.
Document open_inputs(const InputOptions& options, const Progress& progress);

}  // namespace joinscope
