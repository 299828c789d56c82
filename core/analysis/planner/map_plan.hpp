#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/nnmap/budget.hpp"
#include "core/nnmap/direction.hpp"
#include "core/project/project.hpp"

namespace joinscope {

/// How often two sets are joined, in either direction and in any unit.
struct JoinDemand {
  SetPair pair;
  double frequency = 1;
};

/// The maps that could be built, measured; choose_maps() takes it from here for any budget.
struct NnMapPilot {
  /// Each in its stored_direction().
  std::vector<SetPair> pairs;
  std::vector<NnMapCandidate> candidates;
};

/// Every two different sets, equally often; a lone set with itself.
std::vector<JoinDemand> even_demand(const Catalog& catalog);

/// From the smaller set to the larger, which takes the fewest bytes.
SetPair stored_direction(const Catalog& catalog, SetPair pair);

/// Builds the sets' own indexes, with the spec's options. Demands for one pair add up.
NnMapPilot pilot_maps(const Project& project, const JoinSpec& spec,
                      std::span<const JoinDemand> demands, const Progress& progress = {});

/// What complete maps for all of these pairs would take.
std::size_t full_budget(const Catalog& catalog, std::span<const JoinDemand> demands,
                        std::size_t width = 1);

/// The edit that makes the chosen NN-Maps the only ones, so that they keep to their budget.
edit::ReplaceNnMaps chosen_maps(const NnMapPilot& pilot, std::span<const NnMapChoice> choices,
                                NnMapOptions shape = {});

std::size_t stored_map_bytes(const Catalog& catalog);

/// The spec's NN-Map if its distances are true nearest ones, which hints' are not, nor those of one
/// that names rows the data filter hides. Else a new one of that shape.
std::shared_ptr<const NnMap> map_for_statistics(const Project& project, const JoinSpec& spec,
                                                const Progress& progress = {});

/// From both sides' own indexes, and a pilot run of the other direction's greedy phase.
DirectionModel model_directions(const Project& project, const JoinSpec& spec,
                                const Progress& progress = {});

}  // namespace joinscope
