#pragma once

#include <cstddef>
#include <cstdint>

#include "core/graph/index.hpp"
#include "core/nnmap/stored_map.hpp"

namespace joinscope {

/// What it took to keep maps up to date.
struct NnMapUpkeep {
  /// Queries that were searched: new ones, and those that lost a witness.
  std::size_t searched = 0;
  /// Other queries, that have a new row among their witnesses.
  std::size_t improved = 0;
  std::uint64_t distances = 0;
};

/// How many rows each side had when a map was last right.
struct RowCounts {
  std::size_t queries = 0;
  std::size_t data = 0;
};

/// The map after rows were added to or deleted from either side; `workload` and `data_index` are
/// those after the change. A new data row is offered to the queries whose witnesses lie around it
/// and to those OOD ones that it comes near; an exact map offers it to all, and so stays exact. A
/// partial map does not cover new queries. Adds its work to `upkeep`.
StoredNnMap update_map(const StoredNnMap& stored, RowCounts before, const Workload& workload,
                       const Index& data_index, NnMapUpkeep& upkeep, const Progress& progress = {});

}  // namespace joinscope
