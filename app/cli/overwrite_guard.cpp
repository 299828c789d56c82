#include "app/cli/overwrite_guard.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <filesystem>

#include "core/api/files.hpp"
#include "core/support/error.hpp"

namespace joinscope::cli {
namespace {

/// Empty where the command lacks the flag, or it was not given.
std::string value_of_flag(const CLI::App& command, const char* flag) {
  const CLI::Option* option = command.get_option_no_throw(flag);
  return option == nullptr || option->results().empty() ? "" : option->results().back();
}

/// An input may be FILE:NAME. Pipes and devices lose nothing.
bool reads_from(const std::string& input, const std::string& output) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(output, ignored) &&
         std::filesystem::equivalent(split_array_path(input).file, output, ignored);
}

}  // namespace

void refuse_to_overwrite_inputs(const CLI::App& command) {
  for (const CLI::App* below : command.get_subcommands()) refuse_to_overwrite_inputs(*below);
  for (const char* writes : {"--output", "--report", "--kept"}) {
    const std::string output = value_of_flag(command, writes);
    for (const char* reads : {"--data", "--queries", "--data-graph", "--data-metadata",
                              "--queries-metadata", "--project"}) {
      const bool saves_again =
          command.get_name() == "save" && std::string_view(reads) == "--project";
      const std::string input = value_of_flag(command, reads);
      const bool beside = std::string_view(writes) == "--kept" && output.ends_with(".npy") &&
                          reads_from(input, side_data_path(output));
      if (saves_again || !(beside || reads_from(input, output))) continue;
      throw UsageError(fmt::format("{} would replace {}, which {} reads: choose another name",
                                   writes, output, reads));
    }
  }
}

}  // namespace joinscope::cli
