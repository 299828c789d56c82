#include "core/project/collection_updates.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/graph/update.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

std::vector<VectorSetPtr> vectors_of_sets(const Collection& collection) {
  std::vector<VectorSetPtr> sets;
  sets.reserve(collection.sets.size());
  for (const NamedSet& named : collection.sets) sets.push_back(named.set);
  return sets;
}

/// Brings `newcomer` and the collection's sets to one form. Floats among bytes turn all sets into
/// floats, which leaves every distance, and so every graph, as it is.
VectorSetPtr admit_set(Collection& collection, const VectorSetPtr& newcomer,
                       std::vector<std::string>& warnings) {
  std::vector<VectorSetPtr> before = vectors_of_sets(collection);
  const bool unit = before.front()->is_normalized();
  before.push_back(newcomer);
  const std::vector<VectorSetPtr> after = prepare_sets(before, collection.metric, unit, warnings);
  if (after.front() == before.front()) return after.back();

  for (SetId set = 0; set < collection.sets.size(); ++set) collection.sets[set].set = after[set];
  for (IndexPtr& index : collection.indexes) {
    std::vector<VectorSetPtr> parts;
    for (const Space::Part& part : index->space.parts()) {
      parts.push_back(after[std::ranges::find(before, part.set) - before.begin()]);
    }
    index = std::make_shared<const Index>(
        Index{Space(parts), index->graph, index->kind, index->build_seconds});
  }
  return after.back();
}

void apply_change(Collection& collection, SetId set, VectorSetPtr after, UpdateReport& report,
                  const Progress& progress) {
  const SetChange change{collection.sets[set].set, std::move(after)};
  report.added = change.after->rows() - change.rows_before();
  report.deleted = change.deleted().size();
  const auto rows_before = [&](SetId side) {
    return side == set ? change.rows_before() : collection.sets[side].set->rows();
  };
  collection.sets[set].set = change.after;

  const auto steps = static_cast<double>(collection.indexes.size() + collection.maps.size());
  const auto next_step = [&] {
    const auto done = static_cast<double>(report.indexes + report.maps);
    return progress.part(done / steps, (done + 1) / steps);
  };
  for (IndexPtr& index : collection.indexes) {
    if (!index->space.first_of(change.before)) continue;
    index = std::make_shared<const Index>(
        update_index(*index, change, collection.options, next_step()));
    ++report.indexes;
  }
  for (auto& [pair, map] : collection.maps) {
    if (pair.queries != set && pair.data != set) continue;
    const IndexPtr index = own_index(collection, pair.data, {}, progress.silent());
    const bool partial = map->partial();
    map = std::make_shared<const StoredMap>(
        update_map(*map, {rows_before(pair.queries), rows_before(pair.data)},
                   collection.workload(pair), *index, report.upkeep, next_step()));
    // All that it covered is gone.
    if (partial && !map->partial()) map = nullptr;
    ++report.maps;
  }
  std::erase_if(collection.maps, [](const PairMap& kept) { return !kept.map; });
}

void check_set_name(const Collection& collection, const std::string& name) {
  if (name.empty()) throw UsageError("a set needs a name");
  if (std::ranges::find(collection.sets, name, &NamedSet::name) != collection.sets.end()) {
    throw UsageError(fmt::format("there is a set '{}' already", name));
  }
}

bool is_shared_index(const IndexPtr& index) {
  return index->space.parts().size() > 1;
}

}  // namespace

void keep_built_work(Collection& collection, const Project& project) {
  collection.keep_indexes_of(project);
  const Workload& workload = project.workload();
  const SetPair pair = collection.pair_of(workload);
  if (collection.map_of(pair) || workload.query_filter || workload.data_filter) return;
  const auto map = project.built_witnesses();
  if (map && !map->hints &&
      std::ranges::all_of(workload.asked_rows(), [&](RowId query) { return map->covers(query); })) {
    collection.keep(pair, std::make_shared<const StoredMap>(pack_map(*map, false)));
  }
}

void keep_work_of(Collection& collection, Project& project, const Progress& progress) {
  for (const IndexRole role : {IndexRole::kData, IndexRole::kQueries, IndexRole::kMerged}) {
    if (project.has_index(role)) project.index(role, progress);
  }
  keep_built_work(collection, project);
}

std::vector<std::string> add_set(Collection& collection, std::string name,
                                 const VectorSetPtr& set) {
  check_set_name(collection, name);
  std::vector<std::string> warnings;
  // A copy, as sets are told apart by their address.
  VectorSetPtr admitted = admit_set(collection, share(*set), warnings);
  collection.sets.push_back({std::move(name), std::move(admitted)});
  return warnings;
}

void rename_set(Collection& collection, SetId set, std::string name) {
  if (name != collection.sets.at(set).name) check_set_name(collection, name);
  collection.sets[set].name = std::move(name);
}

SetPair pair_without(SetPair pair, SetId removed) {
  if (pair.queries == removed) pair.queries = pair.data;
  if (pair.data == removed) pair.data = pair.queries;
  if (pair.data == removed) return {};
  const auto moved = [&](SetId set) { return set > removed ? set - 1 : set; };
  return {moved(pair.queries), moved(pair.data)};
}

void remove_set(Collection& collection, SetId set) {
  if (collection.sets.size() == 1) throw Error("a project keeps at least one set");
  std::erase_if(collection.indexes, [&](const IndexPtr& index) {
    return index->space.first_of(collection.sets.at(set).set).has_value();
  });
  std::erase_if(collection.maps, [&](const PairMap& kept) {
    return kept.pair.queries == set || kept.pair.data == set;
  });
  for (PairMap& kept : collection.maps) kept.pair = pair_without(kept.pair, set);
  collection.sets.erase(collection.sets.begin() + static_cast<std::ptrdiff_t>(set));
}

UpdateReport insert_rows(Collection& collection, SetId set, const VectorSet& rows,
                         const Progress& progress) {
  const Stopwatch clock;
  UpdateReport report;
  Collection next = collection;
  VectorSetPtr after =
      admit_set(next, share(with_rows_appended(*next.sets.at(set).set, rows)), report.warnings);
  apply_change(next, set, std::move(after), report, progress);
  collection = std::move(next);
  report.seconds = clock.seconds();
  return report;
}

UpdateReport delete_rows(Collection& collection, SetId set, const RowMask& rows,
                         const Progress& progress) {
  const Stopwatch clock;
  UpdateReport report;
  Collection next = collection;
  apply_change(next, set, share(with_rows_deleted(*next.sets.at(set).set, rows)), report, progress);
  collection = std::move(next);
  report.seconds = clock.seconds();
  return report;
}

IndexPtr own_index(Collection& collection, SetId set, const DiskCache& cache,
                   const Progress& progress) {
  if (IndexPtr index = collection.index_of({set, set})) return index;
  IndexPtr index = open_pair(collection, {set, set}, cache)->index(IndexRole::kData, progress);
  collection.keep(index);
  return index;
}

IndexPtr unite_sets(Collection& collection, bool rebuild, const Progress& progress) {
  const std::vector<VectorSetPtr> sets = vectors_of_sets(collection);
  const Space space(sets);

  IndexPtr united = rebuild ? nullptr : collection.union_index();
  for (const IndexPtr& index : collection.indexes) {
    const std::size_t to_beat = united ? united->space.size() : space.size() / 2;
    if (!rebuild && is_shared_index(index) && index->space.size() > to_beat) united = index;
  }
  if (!united) {
    united = std::make_shared<const Index>(build_index(space, collection.options, progress));
  }
  for (const VectorSetPtr& set : sets) {
    if (united->space.first_of(set)) continue;
    united = std::make_shared<const Index>(
        update_index(*united, {nullptr, set}, collection.options, progress));
  }
  std::erase_if(collection.indexes, is_shared_index);
  collection.keep(united);
  return united;
}

Workload updated_workload(const Collection& collection, SetPair pair, const Workload& workload) {
  const auto grown = [](const std::shared_ptr<const RowMask>& filter, const VectorSet& set) {
    if (!filter) return filter;
    RowMask mask = *filter;
    mask.resize(set.rows());
    return std::make_shared<const RowMask>(std::move(mask));
  };
  Workload updated = collection.workload(pair);
  updated.query_filter = grown(workload.query_filter, *updated.queries);
  updated.data_filter = grown(workload.data_filter, *updated.data);
  return updated;
}

}  // namespace joinscope
