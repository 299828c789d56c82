#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/nnmap/budget.hpp"
#include "core/project/collection.hpp"

namespace joinscope {

/// How often two sets are joined, in either direction and in any unit.
struct JoinDemand {
  SetPair pair;
  double frequency = 1;
};

/// The maps that could be built, measured; choose_maps() takes it from here for any budget.
struct MapPilot {
  /// Each in its stored_direction().
  std::vector<SetPair> pairs;
  std::vector<MapCandidate> candidates;
};

/// Every two different sets, equally often; a lone set with itself.
std::vector<JoinDemand> even_demand(const Collection& collection);

/// From the smaller set to the larger, which takes the fewest bytes.
SetPair stored_direction(const Collection& collection, SetPair pair);

/// Builds and keeps the own indexes that the pilot runs need. Demands for one pair add up.
MapPilot pilot_maps(Collection& collection, std::span<const JoinDemand> demands,
                    const DiskCache& cache = {}, const Progress& progress = {});

/// What complete maps for all of these pairs would take.
std::size_t full_budget(const Collection& collection, std::span<const JoinDemand> demands,
                        std::size_t width = 1);

/// Makes the chosen maps the collection's only ones, so that it keeps to their budget. If it
/// throws, the collection is unchanged.
void store_chosen_maps(Collection& collection, const MapPilot& pilot,
                       std::span<const MapChoice> choices, std::size_t width, bool exact,
                       const Progress& progress = {});

std::size_t stored_map_bytes(const Collection& collection);

}  // namespace joinscope
