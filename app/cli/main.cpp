#include <csignal>
#include <iostream>

#include "app/cli/console.hpp"
#include "app/commands/commands.hpp"
#include "core/api/run.hpp"
#include "core/support/pending_file.hpp"
#include "core/support/version.hpp"

namespace joinscope::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kWrongUsage = 2;
constexpr int kTargetMissed = 3;
constexpr int kInterrupted = 130;

int run_command(int argc, char** argv) {
  CLI::App app("Finds all pairs of vectors from two sets that lie within a distance threshold.",
               "joinscope-cli");
  app.set_version_flag("--version", "joinscope-cli " + std::string(version()));
  Request request;
  const std::string named = argc > 1 ? argv[1] : "";
  if (!add_commands(app, request, named) && !named.empty() && !named.starts_with('-'))
    throw UsageError("there is no command '" + named + "': see --help");
  if (argc == 1) {
    std::cerr << app.help();
    return kWrongUsage;
  }
  hide_passwords_in_mistakes(app);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }
  const auto tell_notice = [](const Notice& notice) {
    tell((notice.is_warning() ? "warning: " : "note: ") + describe(notice));
  };
  const Outcome outcome = run(request, {.notice = tell_notice, .text = print}, console_progress());
  if (!outcome.summary.empty()) tell(outcome.summary);
  return outcome.fails_target ? kTargetMissed : 0;
}

int fail(const std::string& message, int status) {
  tell("joinscope-cli: " + message);
  return status;
}

}  // namespace
}  // namespace joinscope::cli

int main(int argc, char** argv) {
  using namespace joinscope;
  occupy_standard_streams();
  // A file that grows past the user's limit then fails like one on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    cli::catch_interrupts();
    return cli::run_command(argc, argv);
  } catch (const Cancelled&) {
    return cli::fail("interrupted", cli::kInterrupted);
  } catch (const UsageError& error) {
    return cli::fail(error.what(), cli::kWrongUsage);
  } catch (const std::exception& error) {
    return cli::fail(describe(error), cli::kFailure);
  }
}
