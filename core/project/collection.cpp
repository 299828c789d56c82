#include "core/project/collection.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace joinscope {
namespace {

bool holds_all_sets_of(const Index& index, const Index& other) {
  return std::ranges::all_of(other.space.parts(), [&](const Space::Part& part) {
    return index.space.first_of(part.set).has_value();
  });
}

}  // namespace

SetId Collection::find(std::string_view name) const {
  std::vector<std::string_view> names;
  for (const NamedSet& named : sets) {
    if (named.name == name) return names.size();
    names.push_back(named.name);
  }
  throw UsageError(
      fmt::format("there is no set '{}': choose from {}", name, fmt::join(names, ", ")));
}

SetPair Collection::pair_of(const Workload& workload) const {
  const auto place = [&](const VectorSetPtr& set) {
    const auto found = std::ranges::find(sets, set, &NamedSet::set);
    if (found == sets.end()) throw Error("a side of the join is not one of the project's sets");
    return static_cast<SetId>(found - sets.begin());
  };
  return {place(workload.queries), place(workload.data)};
}

Workload Collection::workload(SetPair pair) const {
  return {.queries = sets.at(pair.queries).set, .data = sets.at(pair.data).set, .metric = metric};
}

IndexPtr Collection::index_of(SetPair pair) const {
  IndexPtr smallest;
  for (const IndexPtr& index : indexes) {
    const Space& space = index->space;
    if (!space.first_of(sets.at(pair.queries).set) || !space.first_of(sets.at(pair.data).set) ||
        (pair.queries == pair.data && space.parts().size() > 1)) {
      continue;
    }
    if (!smallest || space.size() < smallest->space.size()) smallest = index;
  }
  return smallest;
}

IndexPtr Collection::union_index() const {
  for (const IndexPtr& index : indexes) {
    if (index->space.parts().size() == sets.size()) return index;
  }
  return nullptr;
}

std::shared_ptr<const StoredMap> Collection::map_of(SetPair pair) const {
  const auto found = std::ranges::find(maps, pair, &PairMap::pair);
  return found == maps.end() ? nullptr : found->map;
}

void Collection::keep(IndexPtr index) {
  std::erase_if(indexes, [&](const IndexPtr& other) {
    return holds_all_sets_of(*index, *other) && holds_all_sets_of(*other, *index);
  });
  indexes.push_back(std::move(index));
}

void Collection::keep(SetPair pair, std::shared_ptr<const StoredMap> map) {
  std::erase_if(maps, [&](const PairMap& other) { return other.pair == pair; });
  if (map) maps.push_back({pair, std::move(map)});
}

void Collection::keep_indexes_of(const Project& project) {
  const auto is_ours = [&](const Space::Part& part) {
    return std::ranges::find(sets, part.set, &NamedSet::set) != sets.end();
  };
  for (const IndexRole role : {IndexRole::kData, IndexRole::kQueries, IndexRole::kMerged}) {
    IndexPtr index = project.built_index(role);
    if (index && std::ranges::all_of(index->space.parts(), is_ours)) keep(std::move(index));
  }
}

Collection collect(const Project& project) {
  const Workload& workload = project.workload();
  Collection collection{
      .metric = workload.metric, .options = project.options(), .sets = {{"data", workload.data}}};
  if (!workload.self_join()) collection.sets.push_back({"queries", workload.queries});
  collection.keep_indexes_of(project);
  return collection;
}

ProjectPtr open_pair(const Collection& collection, SetPair pair, const DiskCache& cache) {
  auto project = std::make_shared<Project>(collection.workload(pair), collection.options, cache);
  const auto adopt = [&](IndexRole role, SetPair sets) {
    if (IndexPtr index = collection.index_of(sets)) project->adopt_index(role, std::move(index));
  };
  adopt(IndexRole::kData, {pair.data, pair.data});
  adopt(IndexRole::kQueries, {pair.queries, pair.queries});
  adopt(IndexRole::kMerged, pair);
  if (const auto stored = collection.map_of(pair); stored && !stored->partial()) {
    project->adopt_witnesses({stored, &stored->witnesses});
  }
  return project;
}

}  // namespace joinscope
