#include <algorithm>
#include <cmath>

#include "core/api/nn_maps.hpp"

namespace joinscope {
namespace {

/// Every match has its neighbours measured. They overlap more as the matches of a query grow in
/// number, and cannot be more than there are rows.
double expansion_cost(double pairs, double askers, const WalkedSide& walked) {
  constexpr double kOverlap = 0.7;
  if (pairs <= 0 || askers <= 0) return 0;
  const double matches = std::max(1.0, pairs / askers);
  return askers * std::min(walked.rows, matches + walked.mean_degree * std::pow(matches, kOverlap));
}

}  // namespace

DirectionCosts DirectionModel::costs(const JoinEstimate& estimate) const {
  // The same share of the data as of the queries is taken to have a match.
  const double matched_data =
      std::min(estimate.pairs(), data.rows * estimate.matched_queries / queries.rows);
  return {expansion_cost(estimate.pairs(), estimate.matched_queries, data),
          data.rows * swapped_entry + expansion_cost(estimate.pairs(), matched_data, queries)};
}

}  // namespace joinscope
