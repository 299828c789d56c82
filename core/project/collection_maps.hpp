#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/nnmap/build.hpp"
#include "core/nnmap/compose.hpp"
#include "core/nnmap/direction.hpp"
#include "core/project/collection.hpp"

namespace joinscope {

/// A map for the project's workload, with the indexes that takes.
StoredMap build_map(Project& project, const MapOptions& options, const Progress& progress = {});

/// Builds the pair's map and keeps it, with both sets' own indexes.
std::shared_ptr<const StoredMap> store_map(Collection& collection, SetPair pair,
                                           const MapOptions& options, const DiskCache& cache = {},
                                           const Progress& progress = {});

/// Makes it the project's map. A partial one brings its tree of anchors.
void adopt_map(Project& project, const StoredMap& map, const Progress& progress = {});

/// The project's map if its distances are true nearest ones, which hints' are not, nor those of a
/// map that names rows the data filter hides. Else a new one of that shape.
std::shared_ptr<const Witnesses> map_for_statistics(Project& project,
                                                    const Progress& progress = {});

/// From both sides' own indexes, and a pilot run of the other direction's greedy phase.
DirectionModel model_directions(Project& project, const Progress& progress = {});

/// How the stored maps serve a pair.
struct MapRoute {
  enum class Kind : std::uint8_t { kNone, kStored, kComposed, kInverted };

  Kind kind = Kind::kNone;
  /// From the queries to the data.
  std::vector<SetId> sets;
};

/// The pair's own map, else the shortest chain of maps, else the map of the other direction.
MapRoute find_route(const Collection& collection, SetPair pair);

/// "composed through b", and the like.
std::string describe(const Collection& collection, const MapRoute& route);

/// The composed route through these sets. Builds and keeps the maps along it that are missing.
MapRoute route_through(Collection& collection, SetPair pair, const std::vector<SetId>& between,
                       const MapOptions& options, const DiskCache& cache = {},
                       const Progress& progress = {});

/// Each query's seed and bounds along a route that is not kNone.
BoundedSeeds seeds_along(const Collection& collection, const MapRoute& route);

/// Makes the `nnmap` switch of a project over the route's ends follow that route.
void adopt_route(Project& project, const Collection& collection, const MapRoute& route,
                 const Progress& progress = {});

/// A project for a workload over two of the sets, filters and all, served by find_route().
ProjectPtr open_join(const Collection& collection, const Workload& workload,
                     const DiskCache& cache = {}, const Progress& progress = {});

}  // namespace joinscope
