#pragma once

#include <cmath>
#include <limits>
#include <span>
#include <vector>

#include "core/graph/index.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// How far a query lies from the data, against how far that data lies from itself.
struct OodScore {
  /// The mean squared distance to the query's data neighbours; negative if it has none.
  float d1 = -1;
  /// The mean, over those, of the mean squared distance to their own data neighbours.
  float d2 = 0;

  [[nodiscard]] bool has_data_neighbour() const { return d1 >= 0; }
  /// d1 / d2, or infinity where there is no such number.
  [[nodiscard]] double value() const {
    if (d1 == 0) return 0;
    return d1 > 0 && d2 > 0 ? double{d1} / d2 : std::numeric_limits<double>::infinity();
  }
  [[nodiscard]] bool is_ood(double cutoff) const { return value() > cutoff; }
};

/// One for each query row.
using OodScores = std::vector<OodScore>;

/// The score of a query with these neighbours, which are nodes of `index`. Those that are not
/// data are ignored.
OodScore score_ood(const Workload& workload, const Index& index, RowId query,
                   std::span<const NodeId> neighbours);

/// From each query's edges in an index that holds both sides.
OodScores score_queries(const Workload& workload, const Index& merged,
                        const Progress& progress = {});

/// The share of the queries that take part which score as OOD.
double ood_ratio(const Workload& workload, const OodScores& scores, double cutoff);

}  // namespace joinscope
