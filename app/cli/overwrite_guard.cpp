#include "app/cli/overwrite_guard.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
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

namespace fs = std::filesystem;

/// Whether a store, or a folder of NumPy or Parquet shards, reads files with such a name.
bool is_stores_own(const fs::path& file) {
  const std::string name = file.filename().string();
  const auto ends = [&](const char* end) { return name.ends_with(end); };
  return std::ranges::any_of(
      std::array{"vector_store.json", "docstore.json", "index_store.json", ".sqlite3", ".bin",
                 ".pickle", ".pkl", ".faiss", ".npy", ".parquet"},
      ends);
}

/// Results may lie in a folder that is read, unless they would be taken for its shards.
bool folder_reads(const fs::path& folder, const fs::path& output) {
  std::error_code ignored;
  const fs::path within = fs::relative(output, folder, ignored);
  if (within.empty() || *within.begin() == "..") return false;
  if (!within.has_parent_path() && is_stores_own(output)) return true;
  // Chroma's segments and Parquet's parts lie deeper.
  if (within.has_parent_path()) return is_stores_own(output) && output.extension() != ".npy";
  const auto is_own = [](const fs::directory_entry& entry) { return is_stores_own(entry.path()); };
  return format_with_extension(lower_case(output.extension().string())) != nullptr &&
         std::none_of(fs::directory_iterator(folder, ignored), {}, is_own);
}

/// An input may be FILE:NAME, a folder, or a store's main file. Pipes and devices lose nothing.
bool reads_from(const std::string& input, const std::string& output) {
  std::error_code ignored;
  if (!fs::is_regular_file(output, ignored)) return false;
  const fs::path file = split_array_path(input).file;
  if (fs::is_directory(file, ignored)) return folder_reads(file, output);
  const bool names_a_store =
      file.filename() == "chroma.sqlite3" || file.string().ends_with("vector_store.json");
  return fs::equivalent(file, output, ignored) ||
         (names_a_store && folder_reads(fs::absolute(file).parent_path(), output));
}

}  // namespace

void refuse_to_overwrite_inputs(const CLI::App& command) {
  for (const CLI::App* below : command.get_subcommands()) refuse_to_overwrite_inputs(*below);
  for (const char* writes : {"--output", "--report", "--kept"}) {
    const std::string output = value_of_flag(command, writes);
    for (const char* reads : {"--data", "--queries", "--data-graph", "--data-metadata",
                              "--queries-metadata", "--learn-from", "--project"}) {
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
