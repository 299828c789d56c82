#include "app/cli/sets_editing.hpp"

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/warnings.hpp"
#include "core/api/project.hpp"

namespace joinscope::cli {

void add_edit_options(CLI::App& command, EditOptions& options) {
  command.add_option("--save", options.save, "The project to write; by default that of --project")
      ->type_name("FILE");
  add_input_options(command, options.inputs);
}

Document open_for_editing(const EditOptions& options, const Progress& progress) {
  if (options.target().empty()) {
    throw UsageError("name the project to change with --project, or a new one with --save");
  }
  Document opened = open_and_warn(options.inputs, progress);
  // Graphs that are on the disk go into the project too.
  for (const IndexRole role : kIndexRoles) {
    if (opened.project.has_index(opened.spec, role))
      opened.project.index(opened.spec, role, progress);
  }
  return opened;
}

EditReport edit_and_save(const EditOptions& options, Document& document, const Edit& edit,
                         const Progress& progress) {
  EditReport report = document.apply(edit, progress);
  tell_warnings(report.warnings);
  tell_warnings(save_project(options.target(), document, progress));
  return report;
}

nlohmann::ordered_json map_as_json(const Catalog& catalog, SetPair pair, const StoredNnMap& map) {
  return {{"queries", catalog.sets[pair.queries].name},
          {"data", catalog.sets[pair.data].name},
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
