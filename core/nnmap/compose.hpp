#pragma once

#include <span>

#include "core/api/nn_maps.hpp"
#include "core/graph/index.hpp"
#include "core/join/model/inputs.hpp"

namespace joinscope {

/// Follows each query's witness through a chain of maps, each from the data of the one before.
/// No distance is computed. Under cosine the triangle inequality is applied to chords.
BoundedSeeds compose_maps(Metric metric, std::span<const NnMap> chain);

/// Serves the join in the other direction: a data row of `workload` starts from the nearest query
/// that has it as a witness. That proves a match where its distance is in range. It hardly ever
/// proves that there is none, since a row can be near a query without being its nearest: all that
/// is known of such a row is that it is no nearer than that query's last witness.
BoundedSeeds invert_map(const Workload& workload, const NnMap& map);

/// The seeds in the form that the join reads. They come without OOD scores, so every query gets
/// the median score of a sample that is searched in `data_index`.
NnMap as_hints(const BoundedSeeds& seeds, const Workload& workload, const Index& data_index,
               const Progress& progress = {});

struct BoundsSummary {
  std::size_t seeded = 0;
  /// Queries whose lower bound is not under the threshold, and those whose upper bound is.
  std::size_t without_match = 0;
  std::size_t with_match = 0;
  /// Upper less lower bound: what a map of the pair's own would bring down to zero.
  double mean_width = 0;
};

BoundsSummary summarize_bounds(const BoundedSeeds& seeds, double threshold);

}  // namespace joinscope
