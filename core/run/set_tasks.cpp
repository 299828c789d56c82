// The task that lists a project's sets, or changes them.

#include <fmt/format.h>

#include "core/api/files.hpp"
#include "core/api/rows.hpp"
#include "core/graph/index.hpp"
#include "core/run/editing.hpp"
#include "core/vectors/set_change.hpp"

namespace joinscope {
namespace {

Report catalog_as_json(const Document& document) {
  const Catalog catalog = document.project.with_built(document.spec);
  const SetPair pair = document.spec.sides;
  auto sets = Report::array();
  for (const auto& [name, set, coordinates] : catalog.sets) {
    sets.push_back({{"name", name}, {"rows", set->rows()}, {"live_rows", live_rows(*set)}});
  }
  auto indexes = Report::array();
  for (const IndexPtr& index : catalog.indexes) {
    std::vector<std::string> names;
    for (const auto& [name, set, coordinates] : catalog.sets) {
      if (index->space.first_of(set)) names.push_back(name);
    }
    indexes.push_back(
        {{"sets", names}, {"kind", name_of(index->options.kind)}, {"bytes", index->graph.bytes()}});
  }
  auto maps = Report::array();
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

Report update_as_json(const Catalog& catalog, const std::string& name, const EditReport& report) {
  const VectorSet& set = *catalog.sets[catalog.find(name)].set;
  Report update{{"set", name},
                {"added", report.added},
                {"deleted", report.deleted},
                {"live_rows", live_rows(set)},
                {"indexes_updated", report.indexes},
                {"maps_updated", report.maps},
                {"witnesses_searched", report.upkeep.searched},
                {"witnesses_improved", report.upkeep.improved},
                {"seconds", report.seconds}};
  if (report.added > 0) {
    update["first_new_row"] = id_of(set, static_cast<RowId>(set.rows() - report.added));
  }
  return update;
}

Edit edit_of(const task::Sets& task, Runner& runner) {
  using enum task::Sets::Verb;
  const Catalog& catalog = runner.outcome.document.project.catalog();
  LoadedSet loaded;
  if (task.verb == kAdd || task.verb == kInsert) {
    // The corrections for reading the inputs hold for this file too.
    SetSource source = task.source;
    source.options = runner.request.inputs.data.options;
    loaded = read_set(source, runner.progress);
    runner.warn(loaded.facts.warnings);
  }
  if (task.verb == kAdd) return edit::AddSet{task.set, loaded.set, loaded.graph};
  if (task.verb == kUnite) return edit::UniteSets{task.rebuild};
  const SetId set = catalog.find(task.set);
  if (task.verb == kInsert) return edit::InsertRows{set, loaded.set};
  if (task.verb == kRename) return edit::RenameSet{set, task.new_name};
  if (task.verb == kRemove) return edit::RemoveSet{set};
  const RowMask rows = task.rows.rows_of(*catalog.sets[set].set);
  if (task.verb == kCopy) return edit::CopyRows{set, rows, task.new_name};
  if (!task.rows.given()) throw UsageError("say which rows, with --rows or --label");
  return edit::DeleteRows{set, rows};
}

}  // namespace

const std::string& project_to_write(const Runner& runner, const std::string& save) {
  return save.empty() ? runner.request.inputs.project_file : save;
}

Document& open_for_editing(Runner& runner, const std::string& save) {
  if (project_to_write(runner, save).empty())
    throw UsageError("name the project to change with --project, or a new one with --save");
  runner.expect(project_to_write(runner, save), FileKind::kProject);
  Document& opened = runner.open();
  // Graphs that are on the disk go into the project too.
  for (const IndexRole role : kIndexRoles) {
    if (opened.project.has_index(opened.spec, role))
      opened.project.index(opened.spec, role, runner.progress);
  }
  return opened;
}

EditReport edit_and_save(Runner& runner, const std::string& save, const Edit& edit) {
  runner.files.check();
  EditReport report = runner.outcome.document.apply(edit, runner.progress);
  runner.warn(report.warnings);
  runner.save(project_to_write(runner, save));
  return report;
}

Report map_as_json(const Catalog& catalog, SetPair pair, const StoredNnMap& map) {
  return {{"queries", catalog.sets[pair.queries].name},
          {"data", catalog.sets[pair.data].name},
          {"width", map.witnesses.width},
          {"exact", map.witnesses.exact},
          {"covered", map.covered_queries()},
          {"bytes", map.bytes()}};
}

void perform(const task::Sets& task, Runner& runner) {
  using enum task::Sets::Verb;
  if (task.verb == kList) return runner.print(catalog_as_json(runner.open()));
  const Document& opened = open_for_editing(runner, task.save);
  const EditReport report = edit_and_save(runner, task.save, edit_of(task, runner));
  runner.print(task.verb == kInsert || task.verb == kDelete
                   ? update_as_json(opened.project.catalog(), task.set, report)
                   : catalog_as_json(opened));
}

}  // namespace joinscope
