#pragma once

#include <cstddef>

#include "core/graph/index.hpp"
#include "core/nnmap/stored_map.hpp"
#include "core/project/edits.hpp"

namespace joinscope {

class OwnerLists;
struct SetChange;

/// The map after `change` to either side or both; `workload` and `data_index` are those after it.
/// A new data row is offered to the queries whose witnesses lie around it and to those OOD ones
/// that it comes near; an exact map offers it to all, and so stays exact. A partial map does not
/// cover new queries. `owners` are those of `stored` or new ones, and become those of the result.
/// Adds its work to `upkeep`.
StoredNnMap update_map(const StoredNnMap& stored, OwnerLists& owners, const SetChange& change,
                       const Workload& workload, const Index& data_index, NnMapUpkeep& upkeep,
                       const Progress& progress = {});

}  // namespace joinscope
