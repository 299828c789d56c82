#pragma once

namespace CLI {
class App;
}

namespace joinscope::cli {

/// Throws UsageError if a parsed command would write its results over a file that it reads.
void refuse_to_overwrite_inputs(const CLI::App& command);

}  // namespace joinscope::cli
