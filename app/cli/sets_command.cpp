#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "app/cli/console.hpp"
#include "app/cli/sets_editing.hpp"
#include "app/cli/warnings.hpp"
#include "app/options/pair_options.hpp"
#include "core/project/collection_updates.hpp"
#include "core/vectors/row_ids.hpp"
#include "core/vectors/set_change.hpp"

namespace joinscope::cli {
namespace {

struct SetsOptions {
  EditOptions edit;
  std::string set;
  std::string new_name;
  SetSource source;
  RowChoice rows;
  bool rebuild = false;
};

/// A project that is open for a change.
struct SetsEdit {
  const SetsOptions& options;
  Collection& collection;
  /// The sides that the saved project opens with.
  SetPair pair;
  Progress progress;

  [[nodiscard]] SetId set() const { return collection.find(options.set); }
  /// The corrections for reading that INPUTS has hold for this file too.
  [[nodiscard]] VectorSetPtr read_file() const {
    SetSource source = options.source;
    source.options = options.edit.inputs.data.options;
    const LoadedSet loaded = read_set(source, progress);
    tell_warnings(loaded.facts.warnings);
    return loaded.set;
  }
};

nlohmann::ordered_json collection_as_json(const Collection& collection, SetPair pair) {
  auto sets = nlohmann::ordered_json::array();
  for (const auto& [name, set] : collection.sets) {
    sets.push_back({{"name", name}, {"rows", set->rows()}, {"live_rows", live_rows(*set)}});
  }
  auto indexes = nlohmann::ordered_json::array();
  for (const IndexPtr& index : collection.indexes) {
    std::vector<std::string> names;
    for (const auto& [name, set] : collection.sets) {
      if (index->space.first_of(set)) names.push_back(name);
    }
    indexes.push_back(
        {{"sets", names}, {"kind", name_of(index->kind)}, {"bytes", index->graph.bytes()}});
  }
  auto maps = nlohmann::ordered_json::array();
  for (const PairMap& kept : collection.maps) {
    maps.push_back(map_as_json(collection, kept.pair, *kept.map));
  }
  return {{"metric", name_of(collection.metric)},
          {"dimension", collection.sets.front().set->dimension()},
          {"query_set", collection.sets[pair.queries].name},
          {"data_set", collection.sets[pair.data].name},
          {"sets", sets},
          {"indexes", indexes},
          {"maps", maps}};
}

nlohmann::ordered_json update_as_json(const SetsEdit& edit, const UpdateReport& report) {
  tell_warnings(report.warnings);
  const VectorSet& set = *edit.collection.sets[edit.set()].set;
  nlohmann::ordered_json json{{"set", edit.options.set},
                              {"added", report.added},
                              {"deleted", report.deleted},
                              {"live_rows", live_rows(set)},
                              {"indexes_updated", report.indexes},
                              {"maps_updated", report.maps},
                              {"witnesses_searched", report.upkeep.searched},
                              {"witnesses_improved", report.upkeep.improved},
                              {"seconds", report.seconds}};
  if (report.added > 0) {
    json["first_new_row"] = id_of(set, static_cast<RowId>(set.rows() - report.added));
  }
  return json;
}

nlohmann::ordered_json run_add_set(SetsEdit& edit) {
  tell_warnings(add_set(edit.collection, edit.options.set, edit.read_file()));
  return collection_as_json(edit.collection, edit.pair);
}

nlohmann::ordered_json run_copy_rows(SetsEdit& edit) {
  const VectorSetPtr from = edit.collection.sets[edit.set()].set;
  const std::vector<RowId> rows = live_rows_among(*from, edit.options.rows.rows_of(*from));
  add_set(edit.collection, edit.options.new_name, share(from->select(rows)));
  return collection_as_json(edit.collection, edit.pair);
}

nlohmann::ordered_json run_rename_set(SetsEdit& edit) {
  rename_set(edit.collection, edit.set(), edit.options.new_name);
  return collection_as_json(edit.collection, edit.pair);
}

nlohmann::ordered_json run_remove_set(SetsEdit& edit) {
  const SetId set = edit.set();
  remove_set(edit.collection, set);
  edit.pair = pair_without(edit.pair, set);
  return collection_as_json(edit.collection, edit.pair);
}

nlohmann::ordered_json run_insert_rows(SetsEdit& edit) {
  const SetId set = edit.set();
  return update_as_json(edit, insert_rows(edit.collection, set, *edit.read_file(), edit.progress));
}

nlohmann::ordered_json run_delete_rows(SetsEdit& edit) {
  if (!edit.options.rows.given()) throw UsageError("say which rows, with --rows or --label");
  const RowMask rows = edit.options.rows.rows_of(*edit.collection.sets[edit.set()].set);
  return update_as_json(edit, delete_rows(edit.collection, edit.set(), rows, edit.progress));
}

nlohmann::ordered_json run_unite_sets(SetsEdit& edit) {
  unite_sets(edit.collection, edit.options.rebuild, edit.progress);
  return collection_as_json(edit.collection, edit.pair);
}

/// Prints what `change` returns, once the project is saved.
void run_sets_edit(const SetsOptions& options, nlohmann::ordered_json (*change)(SetsEdit&)) {
  const Progress progress = console_progress();
  OpenedInputs opened = open_for_editing(options.edit, progress);
  const Workload sides = opened.project->workload();
  SetsEdit edit{options, opened.collection, opened.collection.pair_of(sides), progress};
  const std::size_t sets_before = edit.collection.sets.size();
  const nlohmann::ordered_json outcome = change(edit);
  const Workload left = edit.collection.workload(edit.pair);
  if (edit.collection.sets.size() < sets_before &&
      (left.queries != sides.queries || left.data != sides.data)) {
    // A side was removed, and its filter means nothing for the set that takes its place.
    opened.project = open_pair(edit.collection, edit.pair);
    opened.projection.reset();
    opened.query.reset();
    opened.step.reset();
  }
  save_edited(options.edit, opened, edit.pair, progress);
  print_json(outcome);
}

}  // namespace

void add_sets_command(CLI::App& app) {
  CLI::App& sets = *app.add_subcommand("sets", "Keep several sets in a project, and change them");
  sets.require_subcommand(1);
  const auto options = std::make_shared<SetsOptions>();

  CLI::App& list = *sets.add_subcommand("list", "Print the sets, indexes and maps as JSON");
  add_input_options(list, options->edit.inputs);
  list.callback([options] {
    const OpenedInputs opened = open_sets(options->edit.inputs, console_progress());
    const Collection& collection = opened.collection;
    print_json(collection_as_json(collection, collection.pair_of(opened.project->workload())));
  });

  const auto add_edit = [&](const char* name, const char* help, auto change) -> CLI::App& {
    CLI::App& command = *sets.add_subcommand(name, help);
    add_edit_options(command, options->edit);
    return *command.callback([options, change] { run_sets_edit(*options, change); });
  };
  const auto with_set = [&](CLI::App& command) -> CLI::App& {
    command.add_option("SET", options->set, "The set's name")->required();
    return command;
  };
  const auto with_file = [&](CLI::App& command) {
    command.add_option("FILE", options->source.file, "Vectors, in any format")->required();
    command
        .add_option("--metadata", options->source.metadata, "Their names, labels and image paths")
        ->type_name("FILE");
  };
  with_file(with_set(add_edit("add", "Add a set", run_add_set)));
  CLI::App& copy = with_set(add_edit("copy", "Make a further set of a set's rows", run_copy_rows));
  copy.add_option("NAME", options->new_name, "The new set's name")->required();
  add_row_choice(copy, "--", "Only these rows", options->rows);
  with_set(add_edit("rename", "Rename a set", run_rename_set))
      .add_option("NAME", options->new_name, "Its new name")
      ->required();
  with_set(add_edit("remove", "Remove a set, with its indexes and maps", run_remove_set));
  with_file(with_set(add_edit("insert", "Add rows to a set, without a rebuild", run_insert_rows)));
  add_row_choice(
      with_set(add_edit("delete", "Delete rows; the others keep their numbers", run_delete_rows)),
      "--", "The rows to delete", options->rows);
  add_edit("unite", "Make one index over all sets, which serves every pair", run_unite_sets)
      .add_flag("--rebuild", options->rebuild,
                "Build it anew, even if an index could grow into it");
}

}  // namespace joinscope::cli
