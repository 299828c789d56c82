#include "app/cli/sets_editing.hpp"

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/warnings.hpp"
#include "core/project/collection_updates.hpp"

namespace joinscope::cli {

void add_edit_options(CLI::App& command, EditOptions& options) {
  command.add_option("--save", options.save, "The project to write; by default that of --project")
      ->type_name("FILE");
  add_input_options(command, options.inputs);
}

OpenedInputs open_sets(const InputOptions& options, const Progress& progress) {
  OpenedInputs opened = open_and_warn(options, progress);
  opened.collection.keep_indexes_of(*opened.project);
  return opened;
}

OpenedInputs open_for_editing(const EditOptions& options, const Progress& progress) {
  if (options.target().empty()) {
    throw UsageError("name the project to change with --project, or a new one with --save");
  }
  OpenedInputs opened = open_sets(options.inputs, progress);
  keep_work_of(opened.collection, *opened.project, progress);
  return opened;
}

void save_edited(const EditOptions& options, OpenedInputs edited, SetPair pair,
                 const Progress& progress) {
  const Collection& collection = edited.collection;
  const Workload& before = edited.project->workload();
  const Workload after = updated_workload(collection, pair, before);
  if (after.queries != before.queries || after.data != before.data) {
    edited.projection.reset();
    edited.step.reset();
    if (edited.query && (*edited.query >= after.queries->rows() || !after.asks(*edited.query))) {
      edited.query.reset();
    }
  }
  const ProjectPtr project = open_pair(collection, pair)->with(after, collection.options);
  tell_warnings(save_project(options.target(), *project, edited, progress));
}

nlohmann::ordered_json map_as_json(const Collection& collection, SetPair pair,
                                   const StoredMap& map) {
  return {{"queries", collection.sets[pair.queries].name},
          {"data", collection.sets[pair.data].name},
          {"width", map.witnesses.width},
          {"exact", map.witnesses.exact},
          {"covered", map.covered_queries()},
          {"bytes", map.bytes()}};
}

void add_set_commands(CLI::App& app) {
  add_sets_command(app);
  add_map_command(app);
  add_search_command(app);
}

}  // namespace joinscope::cli
