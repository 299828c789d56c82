#include "tests/app/program.hpp"

#include <sys/wait.h>

#include <cstdlib>
#include <sstream>

#include "core/api/request.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {

std::vector<std::string> Outcome::lines() const {
  std::vector<std::string> result;
  std::istringstream stream(out);
  for (std::string line; std::getline(stream, line);) result.push_back(line);
  return result;
}

std::string cli_command() {
  return shell_word(
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("joinscope-cli").string());
}

Outcome run_shell(const std::string& command) {
  const TempFolder folder;
  const std::string whole = "export XDG_CACHE_HOME=" + shell_word((folder / "cache").string()) +
                            "; (" + command + ") >" + shell_word((folder / "out").string()) +
                            " 2>" + shell_word((folder / "err").string());
  const int status = std::system(whole.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_text(folder / "out"),
          read_text(folder / "err")};
}

Outcome run_cli(const std::vector<std::string>& arguments) {
  std::string command = cli_command();
  for (const std::string& argument : arguments) command += " " + shell_word(argument);
  return run_shell(command);
}

}  // namespace joinscope::test
