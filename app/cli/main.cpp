#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/overwrite_guard.hpp"
#include "core/support/version.hpp"

namespace {

constexpr int kFailure = 1;
constexpr int kWrongUsage = 2;
constexpr int kInterrupted = 130;

int run_command(int argc, char** argv) {
  namespace cli = joinscope::cli;
  CLI::App app("Finds all pairs of vectors from two sets that lie within a distance threshold.",
               "joinscope-cli");
  app.set_version_flag("--version", "joinscope-cli " + std::string(joinscope::version()));
  app.require_subcommand(1);
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  // Declaring all the flags of all commands takes longer than a small join.
  const auto is_named = [&](CLI::App* command) { return argc > 1 && command->check_name(argv[1]); };
  for (const auto add : {cli::add_join_command, cli::add_result_commands, cli::add_nearest_commands,
                         cli::add_trace_command, cli::add_explain_commands, cli::add_sweep_commands,
                         cli::add_set_commands, cli::add_file_commands}) {
    if (app.get_subcommands(is_named).empty()) add(app);
  }
  app.parse_complete_callback([&] { cli::refuse_to_overwrite_inputs(app); });
  if (argc == 1) {
    std::cerr << app.help();
    return kWrongUsage;
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::RequiredError& error) {
    if (!app.get_subcommands().empty()) return app.exit(error) == 0 ? 0 : kWrongUsage;
    throw joinscope::UsageError(std::string("there is no command '") + argv[1] + "': see --help");
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }
  return 0;
}

int fail(const std::string& message, int status) {
  joinscope::cli::tell("joinscope-cli: " + message);
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  // A file that grows past the user's limit then fails like one on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    joinscope::cli::catch_interrupts();
    return run_command(argc, argv);
  } catch (const joinscope::Cancelled&) {
    return fail("interrupted", kInterrupted);
  } catch (const joinscope::UsageError& error) {
    return fail(error.what(), kWrongUsage);
  } catch (const std::exception& error) {
    return fail(joinscope::describe(error), kFailure);
  }
}
