#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/graph/index.hpp"
#include "core/join/model/nn_map.hpp"

namespace joinscope {

/// A starting point for a query that has no map of its own, and what is known of the distance to
/// its nearest data row. The upper bound always holds; the lower one is as sure as the map it
/// comes from.
struct BoundedSeed {
  /// kNoRow where the maps say nothing of the query.
  RowId row = kNoRow;
  float lower = 0;
  float upper = 0;
};

struct BoundedSeeds {
  /// One for each query row.
  std::vector<BoundedSeed> seeds;
  /// The lower bounds are certain.
  bool exact = false;
};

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

/// That summary in a sentence or two.
std::string describe(const BoundedSeeds& seeds, std::optional<double> threshold);

}  // namespace joinscope
