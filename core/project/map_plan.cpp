#include "core/project/map_plan.hpp"

#include <algorithm>
#include <cmath>

#include "core/project/collection_maps.hpp"
#include "core/vectors/set_change.hpp"

namespace joinscope {

std::vector<JoinDemand> even_demand(const Collection& collection) {
  std::vector<JoinDemand> demands;
  for (SetId data = 0; data < collection.sets.size(); ++data) {
    for (SetId queries = data + 1; queries < collection.sets.size(); ++queries) {
      demands.push_back({{queries, data}});
    }
  }
  if (demands.empty()) demands.emplace_back();
  return demands;
}

SetPair stored_direction(const Collection& collection, SetPair pair) {
  // Of two sets of one size, the later one asks.
  const auto rank = [&](SetId set) {
    return std::pair(live_rows(*collection.sets.at(set).set), collection.sets.size() - set);
  };
  return rank(pair.queries) <= rank(pair.data) ? pair : pair.swapped();
}

MapPilot pilot_maps(Collection& collection, std::span<const JoinDemand> demands,
                    const DiskCache& cache, const Progress& progress) {
  MapPilot pilot;
  for (const auto& [asked, frequency] : demands) {
    if (!std::isfinite(frequency) || frequency < 0) {
      throw UsageError("a join's frequency is a finite number, zero or more");
    }
    const SetPair pair = stored_direction(collection, asked);
    if (const auto known = std::ranges::find(pilot.pairs, pair); known != pilot.pairs.end()) {
      pilot.candidates[known - pilot.pairs.begin()].frequency += frequency;
      continue;
    }
    const ProjectPtr project = open_pair(collection, pair, cache);
    const JoinInputs inputs = project->prepare({.sharing = Sharing::kSoft}, progress);
    collection.keep_indexes_of(*project);
    pilot.pairs.push_back(pair);
    pilot.candidates.push_back({inputs.workload.queries->rows(), inputs.tree->order.size(),
                                frequency, pilot_entry_costs(inputs, progress)});
  }
  return pilot;
}

std::size_t full_budget(const Collection& collection, std::span<const JoinDemand> demands,
                        std::size_t width) {
  std::size_t bytes = 0;
  for (const JoinDemand& demand : demands) {
    const SetId from = stored_direction(collection, demand.pair).queries;
    const std::size_t rows = collection.sets[from].set->rows();
    bytes += map_bytes(rows, rows, width);
  }
  return bytes;
}

void store_chosen_maps(Collection& collection, const MapPilot& pilot,
                       std::span<const MapChoice> choices, std::size_t width, bool exact,
                       const Progress& progress) {
  Collection next = collection;
  next.maps.clear();
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (choices[i].covered == 0) continue;
    store_map(next, pilot.pairs[i], {width, exact, choices[i].coverage}, {}, progress);
  }
  collection = std::move(next);
}

std::size_t stored_map_bytes(const Collection& collection) {
  std::size_t bytes = 0;
  for (const PairMap& kept : collection.maps) bytes += kept.map->bytes();
  return bytes;
}

}  // namespace joinscope
