#include "tests/app/program.hpp"

#include <sys/wait.h>

#include <cstdlib>
#include <sstream>

#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

std::string shell_quoted(const std::string& word) {
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

}  // namespace

std::vector<std::string> Outcome::lines() const {
  std::vector<std::string> result;
  std::istringstream stream(out);
  for (std::string line; std::getline(stream, line);) result.push_back(line);
  return result;
}

std::string cli_command() {
  return shell_quoted(std::filesystem::read_symlink("/proc/self/exe").parent_path() /
                      "joinscope-cli");
}

Outcome run_shell(const std::string& command) {
  const TempFolder folder;
  const std::string whole = "export XDG_CACHE_HOME=" + shell_quoted(folder / "cache") + "; (" +
                            command + ") >" + shell_quoted(folder / "out") + " 2>" +
                            shell_quoted(folder / "err");
  const int status = std::system(whole.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_text(folder / "out"),
          read_text(folder / "err")};
}

Outcome run_cli(const std::vector<std::string>& arguments) {
  std::string command = cli_command();
  for (const std::string& argument : arguments) command += " " + shell_quoted(argument);
  return run_shell(command);
}

}  // namespace joinscope::test
