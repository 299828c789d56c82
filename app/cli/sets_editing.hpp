#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "app/options/input_options.hpp"

namespace joinscope::cli {

/// INPUTS, and where a command that changes them writes the project.
struct EditOptions {
  InputOptions inputs;
  std::string save;

  /// --save, or else the project that was opened; empty if there is neither.
  [[nodiscard]] const std::string& target() const {
    return save.empty() ? inputs.project_file : save;
  }
};

void add_edit_options(CLI::App& command, EditOptions& options);

/// Throws UsageError if the result would have nowhere to go.
Document open_for_editing(const EditOptions& options, const Progress& progress);

/// Makes the edit, and saves the project.
EditReport edit_and_save(const EditOptions& options, Document& document, const Edit& edit,
                         const Progress& progress);

nlohmann::ordered_json map_as_json(const Catalog& catalog, SetPair pair, const StoredNnMap& map);

void add_sets_command(CLI::App& app);
void add_map_command(CLI::App& app);
void add_map_plan_command(CLI::App& map);
void add_search_command(CLI::App& app);

}  // namespace joinscope::cli
