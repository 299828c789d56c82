#pragma once

#include <string_view>

#include "core/support/progress.hpp"

namespace joinscope::cli {

/// Makes Ctrl+C and SIGTERM cancel console_progress(). A second one ends the program at once.
void catch_interrupts();

/// Shows a progress line where standard error is a terminal.
Progress console_progress();

/// A line on standard error, in place of the progress line.
void tell(std::string_view line);

/// On standard output. Throws Error if it cannot be written.
void print(std::string_view lines);

}  // namespace joinscope::cli
