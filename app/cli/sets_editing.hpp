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

/// Opens the inputs and tells of their warnings. The collection holds what the project has built.
OpenedInputs open_sets(const InputOptions& options, const Progress& progress);

/// The same, with the cached indexes too, so that a change carries them along. Throws UsageError
/// if the result would have nowhere to go.
OpenedInputs open_for_editing(const EditOptions& options, const Progress& progress);

/// Writes `edited.collection` with `pair` as its sides, and the filters of `edited.project`.
void save_edited(const EditOptions& options, OpenedInputs edited, SetPair pair,
                 const Progress& progress);

nlohmann::ordered_json map_as_json(const Collection& collection, SetPair pair,
                                   const StoredMap& map);

void add_sets_command(CLI::App& app);
void add_map_command(CLI::App& app);
void add_map_plan_command(CLI::App& map);
void add_search_command(CLI::App& app);

}  // namespace joinscope::cli
