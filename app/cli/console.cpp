#include "app/cli/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "core/api/files.hpp"
#include "core/support/server_address.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope::cli {
namespace {

constexpr int kInterruptedStatus = 130;
constexpr unsigned kGraceSeconds = 2;
constexpr std::string_view kEraseLine = "\r\x1b[K";

std::stop_source& interrupt_source() {
  static std::stop_source source;
  return source;
}

bool progress_shown = false;

void to_standard_error(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stderr);
}

/// Nothing registers a stop callback, so asking for the stop only sets a flag. The alarm ends a
/// program that is blocked, as on a pipe that nobody reads; outputs are atomic either way.
void on_interrupt(int /*signal*/) {
  if (!interrupt_source().request_stop()) _exit(kInterruptedStatus);
  std::signal(SIGALRM, on_interrupt);
  alarm(kGraceSeconds);
}

/// Nothing until the stage has run long enough to tell.
std::string time_left(std::string_view stage, double fraction) {
  constexpr double kTellingSeconds = 3;
  static std::string timed;
  static double first_fraction = 0;
  static Stopwatch clock;
  if (stage != timed || fraction < first_fraction) {
    timed = stage;
    first_fraction = fraction;
    clock = {};
  }
  if (clock.seconds() < kTellingSeconds || fraction <= first_fraction) return {};
  const double seconds = clock.seconds() * (1 - fraction) / (fraction - first_fraction);
  return seconds < 120 ? fmt::format(", about {:.0f} s left in this step", seconds)
                       : fmt::format(", about {:.0f} min left in this step", seconds / 60);
}

}  // namespace

void catch_interrupts() {
  interrupt_source();
  std::signal(SIGINT, on_interrupt);
  std::signal(SIGTERM, on_interrupt);
}

Progress console_progress() {
  if (isatty(STDERR_FILENO) == 0) return Progress(interrupt_source().get_token());
  return Progress(interrupt_source().get_token(), [](std::string_view stage, double fraction) {
    static Stopwatch since_last;
    if (since_last.seconds() < 0.1) return;
    since_last = {};
    progress_shown = true;
    // The cursor goes back to the start, so that results on the same terminal write over it.
    to_standard_error(fmt::format("{}{} {:.0f}%{}\r", kEraseLine, stage, 100 * fraction,
                                  time_left(stage, fraction)));
  });
}

void tell(std::string_view line) {
  if (std::exchange(progress_shown, false)) to_standard_error(kEraseLine);
  to_standard_error(with_passwords_hidden(line) + '\n');
}

void print(std::string_view lines) {
  if (std::exchange(progress_shown, false)) to_standard_error(kEraseLine);
  write_file({}, lines);
}

}  // namespace joinscope::cli
