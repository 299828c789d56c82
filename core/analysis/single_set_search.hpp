#pragma once

#include <cstddef>
#include <vector>

#include "core/analysis/recall.hpp"
#include "core/project/project.hpp"

namespace joinscope {

inline constexpr std::size_t kSearchedNeighbours = 10;

/// Top-10 searches among the data alone, on one index with one queue size.
struct SearchCost {
  IndexRole role = IndexRole::kData;
  std::size_t beam = 0;
  Recall recall;
  double distances_per_search = 0;
};

/// What the merged index costs a plain nearest-neighbour search, which must wade through its query
/// nodes: on the data's index and then, unless it is a self-join, on the merged one. The searches
/// are for a seeded sample of data rows, which both graphs hold, so that neither is favoured. They
/// walk the base layer, and ignore filters.
std::vector<SearchCost> measure_single_set_search(Project& project, const Progress& progress = {});

}  // namespace joinscope
