#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "app/cli/console.hpp"
#include "app/cli/sets_editing.hpp"
#include "app/cli/warnings.hpp"
#include "app/options/pair_options.hpp"
#include "core/api/project.hpp"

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

/// What an edit is made from: the flags, and the project that is open for it.
struct SetsEdit {
  const SetsOptions& options;
  const Catalog& catalog;
  Progress progress;

  [[nodiscard]] SetId set() const { return catalog.find(options.set); }
  [[nodiscard]] RowMask rows() const { return options.rows.rows_of(*catalog.sets[set()].set); }

  /// The corrections for reading that INPUTS has hold for this file too.
  [[nodiscard]] LoadedSet read_file() const {
    SetSource source = options.source;
    source.options = options.edit.inputs.data.options;
    LoadedSet loaded = read_set(source, progress);
    tell_warnings(loaded.facts.warnings);
    return loaded;
  }
};

nlohmann::ordered_json catalog_as_json(const Document& document) {
  const Catalog catalog = document.project.with_built(document.spec);
  const SetPair pair = document.spec.sides;
  auto sets = nlohmann::ordered_json::array();
  for (const auto& [name, set, coordinates] : catalog.sets) {
    sets.push_back({{"name", name}, {"rows", set->rows()}, {"live_rows", live_rows(*set)}});
  }
  auto indexes = nlohmann::ordered_json::array();
  for (const IndexPtr& index : catalog.indexes) {
    std::vector<std::string> names;
    for (const auto& [name, set, coordinates] : catalog.sets) {
      if (index->space.first_of(set)) names.push_back(name);
    }
    indexes.push_back(
        {{"sets", names}, {"kind", name_of(index->options.kind)}, {"bytes", index->graph.bytes()}});
  }
  auto maps = nlohmann::ordered_json::array();
  for (const PairNnMap& kept : catalog.maps) {
    maps.push_back(map_as_json(catalog, kept.pair, *kept.map));
  }
  return {{"metric", name_of(catalog.metric)},
          {"dimension", catalog.sets.front().set->dimension()},
          {"query_set", catalog.sets[pair.queries].name},
          {"data_set", catalog.sets[pair.data].name},
          {"sets", sets},
          {"indexes", indexes},
          {"maps", maps}};
}

nlohmann::ordered_json update_as_json(const Catalog& catalog, const std::string& name,
                                      const EditReport& report) {
  const VectorSet& set = *catalog.sets[catalog.find(name)].set;
  nlohmann::ordered_json json{{"set", name},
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

Edit to_add_set(const SetsEdit& given) {
  const LoadedSet loaded = given.read_file();
  return edit::AddSet{given.options.set, loaded.set, loaded.graph};
}

Edit to_copy_rows(const SetsEdit& given) {
  return edit::CopyRows{given.set(), given.rows(), given.options.new_name};
}

Edit to_rename_set(const SetsEdit& given) {
  return edit::RenameSet{given.set(), given.options.new_name};
}

Edit to_remove_set(const SetsEdit& given) {
  return edit::RemoveSet{given.set()};
}

Edit to_insert_rows(const SetsEdit& given) {
  return edit::InsertRows{given.set(), given.read_file().set};
}

Edit to_delete_rows(const SetsEdit& given) {
  if (!given.options.rows.given()) throw UsageError("say which rows, with --rows or --label");
  return edit::DeleteRows{given.set(), given.rows()};
}

Edit to_unite_sets(const SetsEdit& given) {
  return edit::UniteSets{given.options.rebuild};
}

void run_sets_edit(const SetsOptions& options, Edit (*make_edit)(const SetsEdit&)) {
  const Progress progress = console_progress();
  Document opened = open_for_editing(options.edit, progress);
  const Edit made = make_edit({options, opened.project.catalog(), progress});
  const EditReport report = edit_and_save(options.edit, opened, made, progress);
  const bool of_rows = std::holds_alternative<edit::InsertRows>(made) ||
                       std::holds_alternative<edit::DeleteRows>(made);
  print_json(of_rows ? update_as_json(opened.project.catalog(), options.set, report)
                     : catalog_as_json(opened));
}

}  // namespace

void add_sets_command(CLI::App& app) {
  CLI::App& sets = *app.add_subcommand("sets", "Keep several sets in a project, and change them");
  sets.require_subcommand(1);
  const auto options = std::make_shared<SetsOptions>();

  CLI::App& list = *sets.add_subcommand("list", "Print the sets, indexes and maps as JSON");
  add_input_options(list, options->edit.inputs);
  list.callback([options] {
    print_json(catalog_as_json(open_and_warn(options->edit.inputs, console_progress())));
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
  with_file(with_set(add_edit("add", "Add a set", to_add_set)));
  CLI::App& copy = with_set(add_edit("copy", "Make a further set of a set's rows", to_copy_rows));
  copy.add_option("NAME", options->new_name, "The new set's name")->required();
  add_row_choice(copy, "--", "Only these rows", options->rows);
  with_set(add_edit("rename", "Rename a set", to_rename_set))
      .add_option("NAME", options->new_name, "Its new name")
      ->required();
  with_set(add_edit("remove", "Remove a set, with its indexes and maps", to_remove_set));
  with_file(with_set(add_edit("insert", "Add rows to a set, without a rebuild", to_insert_rows)));
  add_row_choice(
      with_set(add_edit("delete", "Delete rows; the others keep their numbers", to_delete_rows)),
      "--", "The rows to delete", options->rows);
  add_edit("unite", "Make one index over all sets, which serves every pair", to_unite_sets)
      .add_flag("--rebuild", options->rebuild,
                "Build it anew, even if an index could grow into it");
}

}  // namespace joinscope::cli
