#include "core/project/collection_maps.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/nnmap/budget.hpp"
#include "core/nnmap/coverage.hpp"
#include "core/vectors/row_filter.hpp"

namespace joinscope {
namespace {

JoinInputs soft_sharing_inputs(Project& project, const Progress& progress) {
  return project.prepare({.sharing = Sharing::kSoft}, progress);
}

Witnesses unpacked(const Collection& collection, SetPair pair) {
  return unpack_map(*collection.map_of(pair), collection.sets[pair.queries].set->rows());
}

/// Empty if there is none.
std::vector<SetId> shortest_chain(const Collection& collection, SetPair pair) {
  std::vector<std::vector<SetId>> chains{{pair.queries}};
  std::vector<bool> reached(collection.sets.size());
  reached[pair.queries] = true;
  for (std::size_t next = 0; next < chains.size(); ++next) {
    for (const PairMap& hop : collection.maps) {
      if (hop.pair.queries != chains[next].back() || reached[hop.pair.data]) continue;
      reached[hop.pair.data] = true;
      std::vector<SetId> longer = chains[next];
      longer.push_back(hop.pair.data);
      if (hop.pair.data == pair.data) return longer;
      chains.push_back(std::move(longer));
    }
  }
  return {};
}

}  // namespace

StoredMap build_map(Project& project, const MapOptions& options, const Progress& progress) {
  const JoinInputs inputs = soft_sharing_inputs(project, progress);
  const std::size_t queries = inputs.tree->order.size();
  return pack_map(build_witnesses(inputs.workload, *inputs.index, *inputs.tree, options, progress),
                  covered_count(queries, options.coverage) < queries);
}

std::shared_ptr<const StoredMap> store_map(Collection& collection, SetPair pair,
                                           const MapOptions& options, const DiskCache& cache,
                                           const Progress& progress) {
  const ProjectPtr project = open_pair(collection, pair, cache);
  auto map = std::make_shared<const StoredMap>(build_map(*project, options, progress));
  collection.keep_indexes_of(*project);
  collection.keep(pair, map);
  return map;
}

void adopt_map(Project& project, const StoredMap& map, const Progress& progress) {
  const Workload& workload = project.workload();
  auto witnesses = std::make_shared<Witnesses>(unpack_map(map, workload.queries->rows()));
  if (!map.partial()) return project.adopt_witnesses(std::move(witnesses));
  auto tree = std::make_shared<const QueryTree>(anchor_tree(
      workload, *soft_sharing_inputs(project, progress).tree, covered_queries(*witnesses)));
  inherit_scores(*tree, *witnesses);
  project.adopt_witnesses(std::move(witnesses), std::move(tree));
}

std::shared_ptr<const Witnesses> map_for_statistics(Project& project, const Progress& progress) {
  auto map = project.witnesses(progress);
  const auto is_hidden = [&](const Match& entry) {
    return entry.row != kNoRow && !project.workload().offers(entry.row);
  };
  if (!map->hints && std::ranges::none_of(map->entries, is_hidden)) return map;
  return std::make_shared<const Witnesses>(
      build_map(project, {map->width, map->exact && !map->hints}, progress).witnesses);
}

DirectionModel model_directions(Project& project, const Progress& progress) {
  const Workload turned = with_sides_swapped(project.workload());
  const auto side = [&](IndexRole role, const Workload& asking) {
    const Graph& graph = project.index(role, progress)->graph;
    return WalkedSide{
        static_cast<double>(std::max<std::size_t>(1, asking.asked_rows().size())),
        static_cast<double>(graph.edges.edge_count()) / static_cast<double>(graph.size())};
  };
  return {side(IndexRole::kQueries, project.workload()), side(IndexRole::kData, turned),
          pilot_shared_entry(
              soft_sharing_inputs(*project.with(turned, project.options()), progress), progress)};
}

MapRoute find_route(const Collection& collection, SetPair pair) {
  using enum MapRoute::Kind;
  if (collection.map_of(pair)) return {kStored, {pair.queries, pair.data}};
  if (auto chain = shortest_chain(collection, pair); !chain.empty()) {
    return {kComposed, std::move(chain)};
  }
  return {collection.map_of(pair.swapped()) ? kInverted : kNone, {pair.queries, pair.data}};
}

std::string describe(const Collection& collection, const MapRoute& route) {
  using enum MapRoute::Kind;
  if (route.kind == kNone) return "no map";
  if (route.kind == kInverted) return "the other direction's map, inverted";
  if (route.kind == kStored) {
    const bool partial = collection.map_of({route.sets.front(), route.sets.back()})->partial();
    return partial ? "its own partial map" : "its own map";
  }
  std::vector<std::string_view> between;
  for (std::size_t hop = 1; hop + 1 < route.sets.size(); ++hop) {
    between.push_back(collection.sets[route.sets[hop]].name);
  }
  return fmt::format("maps composed through {}", fmt::join(between, ", "));
}

MapRoute route_through(Collection& collection, SetPair pair, const std::vector<SetId>& between,
                       const MapOptions& options, const DiskCache& cache,
                       const Progress& progress) {
  MapRoute route{MapRoute::Kind::kComposed, {pair.queries}};
  route.sets.insert(route.sets.end(), between.begin(), between.end());
  route.sets.push_back(pair.data);
  for (const SetId set : route.sets) {
    if (std::ranges::count(route.sets, set) == 1) continue;
    throw UsageError(fmt::format("composed maps lead through different sets, and '{}' comes twice",
                                 collection.sets[set].name));
  }
  for (std::size_t hop = 1; hop < route.sets.size(); ++hop) {
    const SetPair step{route.sets[hop - 1], route.sets[hop]};
    const auto stored = collection.map_of(step);
    if (stored && (stored->witnesses.exact || !options.exact)) continue;
    store_map(collection, step, options, cache, progress);
  }
  return route;
}

BoundedSeeds seeds_along(const Collection& collection, const MapRoute& route) {
  if (route.kind == MapRoute::Kind::kInverted) {
    const SetPair stored{route.sets.back(), route.sets.front()};
    return invert_map(collection.workload(stored), unpacked(collection, stored));
  }
  std::vector<Witnesses> chain;
  for (std::size_t hop = 1; hop < route.sets.size(); ++hop) {
    chain.push_back(unpacked(collection, {route.sets[hop - 1], route.sets[hop]}));
  }
  return compose_maps(collection.metric, chain);
}

void adopt_route(Project& project, const Collection& collection, const MapRoute& route,
                 const Progress& progress) {
  if (route.kind == MapRoute::Kind::kNone) return;
  if (route.kind == MapRoute::Kind::kStored) {
    return adopt_map(project, *collection.map_of({route.sets.front(), route.sets.back()}),
                     progress);
  }
  const IndexPtr index = project.index(IndexRole::kData, progress);
  project.adopt_witnesses(std::make_shared<const Witnesses>(
      as_hints(seeds_along(collection, route), project.workload(), *index, progress)));
}

ProjectPtr open_join(const Collection& collection, const Workload& workload, const DiskCache& cache,
                     const Progress& progress) {
  const SetPair pair = collection.pair_of(workload);
  ProjectPtr project = open_pair(collection, pair, cache)->with(workload, collection.options);
  adopt_route(*project, collection, find_route(collection, pair), progress);
  return project;
}

}  // namespace joinscope
