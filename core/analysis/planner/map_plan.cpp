#include <algorithm>
#include <cmath>

#include "core/api/nn_maps.hpp"
#include "core/api/rows.hpp"
#include "core/graph/index.hpp"
#include "core/nnmap/budget.hpp"
#include "core/nnmap/stored_map.hpp"
#include "core/vectors/set_change.hpp"

namespace joinscope {

std::vector<JoinDemand> even_demand(const Catalog& catalog) {
  std::vector<JoinDemand> demands;
  for (SetId data = 0; data < catalog.sets.size(); ++data) {
    for (SetId queries = data + 1; queries < catalog.sets.size(); ++queries) {
      demands.push_back({{queries, data}});
    }
  }
  if (demands.empty()) demands.emplace_back();
  return demands;
}

SetPair stored_direction(const Catalog& catalog, SetPair pair) {
  // Of two sets of one size, the later one asks.
  const auto rank = [&](SetId set) {
    return std::pair(live_rows(*catalog.sets.at(set).set), catalog.sets.size() - set);
  };
  return rank(pair.queries) <= rank(pair.data) ? pair : pair.swapped();
}

NnMapPilot pilot_maps(const Project& project, const JoinSpec& spec,
                      std::span<const JoinDemand> demands, const Progress& progress) {
  NnMapPilot pilot;
  std::vector<JoinInputs> prepared;
  for (const auto& [asked, frequency] : demands) {
    if (!std::isfinite(frequency) || frequency < 0) {
      throw UsageError("a join's frequency is a finite number, zero or more");
    }
    const SetPair pair = stored_direction(project.catalog(), asked);
    if (const auto known = std::ranges::find(pilot.pairs, pair); known != pilot.pairs.end()) {
      pilot.candidates[known - pilot.pairs.begin()].frequency += frequency;
      continue;
    }
    const JoinInputs inputs =
        project.prepare(spec.whole(pair).with(Walk{.sharing = Sharing::kSoft}), progress);
    pilot.pairs.push_back(pair);
    pilot.candidates.push_back({inputs.workload.queries->rows(), inputs.tree->order.size(),
                                frequency, pilot_entry_costs(inputs, progress)});
    prepared.push_back(inputs);
  }
  for (std::size_t pair = 0; pair < prepared.size(); ++pair) {
    for (std::size_t first = 0; first < prepared.size(); ++first) {
      const auto [from, through] = pilot.pairs[first];
      const auto second = static_cast<std::size_t>(
          std::ranges::find(pilot.pairs, SetPair{through, pilot.pairs[pair].data}) -
          pilot.pairs.begin());
      if (from != pilot.pairs[pair].queries || second == prepared.size() || first == pair ||
          second == pair)
        continue;
      pilot.candidates[pair].detours.push_back(
          {first, second,
           pilot_composed_entry(prepared[pair], prepared[first], prepared[second], progress)});
    }
  }
  return pilot;
}

std::size_t full_budget(const Catalog& catalog, std::span<const JoinDemand> demands,
                        std::size_t width) {
  std::size_t bytes = 0;
  for (const JoinDemand& demand : demands) {
    const SetId from = stored_direction(catalog, demand.pair).queries;
    const std::size_t rows = catalog.sets[from].set->rows();
    bytes += map_bytes(rows, rows, width);
  }
  return bytes;
}

edit::ReplaceNnMaps chosen_maps(const NnMapPilot& pilot, std::span<const NnMapChoice> choices,
                                NnMapOptions shape) {
  edit::ReplaceNnMaps chosen;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    shape.coverage = choices[i].coverage;
    if (choices[i].covered > 0) chosen.maps.push_back({pilot.pairs[i], shape});
  }
  return chosen;
}

std::shared_ptr<const NnMap> map_for_statistics(const Project& project, const JoinSpec& spec,
                                                const Progress& progress) {
  const Workload workload = project.workload(spec);
  auto map = project.nn_map(spec, progress);
  const auto is_hidden = [&](const Match& entry) {
    return entry.row != kNoRow && !workload.offers(entry.row);
  };
  if (!map->hints && std::ranges::none_of(map->entries, is_hidden)) return map;
  JoinSpec afresh = spec;
  afresh.map = {map->width, map->exact && !map->hints};
  return project.nn_map(afresh, progress);
}

DirectionModel model_directions(const Project& project, const JoinSpec& spec,
                                const Progress& progress) {
  const auto asking = [&](const JoinSpec& side) {
    const Graph& graph = project.index(side, IndexRole::kQueries, progress)->graph;
    return WalkedSide{
        static_cast<double>(std::max<std::size_t>(1, project.workload(side).asked_rows().size())),
        static_cast<double>(graph.edges.edge_count()) / static_cast<double>(graph.size())};
  };
  const JoinSpec turned = spec.swapped().with(Walk{.sharing = Sharing::kSoft});
  return {asking(spec), asking(turned),
          pilot_shared_entry(project.prepare(turned, progress), progress)};
}

std::size_t stored_map_bytes(const Catalog& catalog) {
  std::size_t bytes = 0;
  for (const PairNnMap& kept : catalog.maps) bytes += kept.map->bytes();
  return bytes;
}

}  // namespace joinscope
