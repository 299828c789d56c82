#include "app/cli/warnings.hpp"

#include "app/cli/console.hpp"

namespace joinscope::cli {

void tell_warnings(std::span<const std::string> warnings) {
  for (const std::string& warning : warnings) tell("warning: " + warning);
}

Document open_and_warn(const InputOptions& options, const Progress& progress) {
  Document opened = open_inputs(options, progress);
  tell_warnings(opened.warnings);
  return opened;
}

}  // namespace joinscope::cli
