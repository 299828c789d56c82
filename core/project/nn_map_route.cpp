#include <fmt/format.h>

#include <algorithm>

#include "core/api/nn_maps.hpp"
#include "core/nnmap/compose.hpp"
#include "core/nnmap/stored_map.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

NnMap unpacked(const Catalog& catalog, SetPair pair) {
  return unpack_map(*catalog.map_of(pair), catalog.sets[pair.queries].set->rows());
}

/// Empty if there is none.
std::vector<SetId> shortest_chain(const Catalog& catalog, SetPair pair) {
  std::vector<std::vector<SetId>> chains{{pair.queries}};
  std::vector<bool> reached(catalog.sets.size());
  reached[pair.queries] = true;
  for (std::size_t next = 0; next < chains.size(); ++next) {
    for (const PairNnMap& hop : catalog.maps) {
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

std::vector<SetId> stations_of(const JoinSpec& spec) {
  std::vector<SetId> sets{spec.sides.queries};
  sets.insert(sets.end(), spec.via.begin(), spec.via.end());
  sets.push_back(spec.sides.data);
  return sets;
}

}  // namespace

NnMapRoute find_route(const Catalog& catalog, const JoinSpec& spec) {
  using enum NnMapRoute::Kind;
  const SetPair pair = spec.sides;
  if (spec.map) return {kNone, {pair.queries, pair.data}};
  const auto is_stored = [&](SetPair hop) { return catalog.map_of(hop) != nullptr; };
  if (!spec.via.empty() && std::ranges::all_of(hops_of(catalog, spec), is_stored))
    return {kComposed, stations_of(spec)};
  if (is_stored(pair)) return {kStored, {pair.queries, pair.data}};
  if (auto chain = shortest_chain(catalog, pair); !chain.empty())
    return {kComposed, std::move(chain)};
  return {is_stored(pair.swapped()) ? kInverted : kNone, {pair.queries, pair.data}};
}

std::vector<SetPair> hops_of(const Catalog& catalog, const JoinSpec& spec) {
  const std::vector<SetId> sets = stations_of(spec);
  std::vector<SetPair> hops;
  for (std::size_t hop = 1; hop < sets.size(); ++hop) {
    if (std::ranges::count(sets, sets[hop]) > 1) {
      throw UsageError(
          fmt::format("composed maps lead through different sets, and '{}' comes twice",
                      catalog.sets[sets[hop]].name));
    }
    hops.push_back({sets[hop - 1], sets[hop]});
  }
  return hops;
}

std::string describe(const Catalog& catalog, const NnMapRoute& route) {
  using enum NnMapRoute::Kind;
  if (route.kind == kNone) return "no map";
  if (route.kind == kInverted) return "the other direction's map, inverted";
  if (route.kind == kStored) {
    const bool partial = catalog.map_of({route.sets.front(), route.sets.back()})->partial();
    return partial ? "its own partial map" : "its own map";
  }
  std::vector<std::string_view> between;
  for (std::size_t hop = 1; hop + 1 < route.sets.size(); ++hop) {
    between.push_back(catalog.sets[route.sets[hop]].name);
  }
  return fmt::format("maps composed through {}", fmt::join(between, ", "));
}

BoundedSeeds seeds_along(const Catalog& catalog, const NnMapRoute& route) {
  if (route.kind == NnMapRoute::Kind::kInverted) {
    const SetPair stored{route.sets.back(), route.sets.front()};
    return invert_map(catalog.workload(stored), unpacked(catalog, stored));
  }
  std::vector<NnMap> chain;
  for (std::size_t hop = 1; hop < route.sets.size(); ++hop) {
    chain.push_back(unpacked(catalog, {route.sets[hop - 1], route.sets[hop]}));
  }
  return compose_maps(catalog.metric, chain);
}

}  // namespace joinscope
