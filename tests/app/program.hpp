#pragma once

#include <string>
#include <vector>

namespace joinscope::test {

struct Outcome {
  int status = -1;
  std::string out;
  std::string err;

  [[nodiscard]] std::vector<std::string> lines() const;
};

/// The path of the built joinscope-cli, quoted for the shell.
std::string cli_command();

/// Runs a shell command with a cache folder of its own.
Outcome run_shell(const std::string& command);

/// Runs the real joinscope-cli. Each argument arrives as it is written.
Outcome run_cli(const std::vector<std::string>& arguments);

}  // namespace joinscope::test
