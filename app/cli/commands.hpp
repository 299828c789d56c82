#pragma once

namespace CLI {
class App;
}

/// Each function adds subcommands whose callbacks do the work. A callback fails by throwing:
/// main() turns UsageError, Cancelled and the rest into messages and exit statuses.
namespace joinscope::cli {

void add_join_command(CLI::App& app);
void add_result_commands(CLI::App& app);
void add_nearest_commands(CLI::App& app);
void add_trace_command(CLI::App& app);
void add_explain_commands(CLI::App& app);
void add_sweep_commands(CLI::App& app);
void add_set_commands(CLI::App& app);
void add_file_commands(CLI::App& app);

}  // namespace joinscope::cli
