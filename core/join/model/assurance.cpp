#include "core/join/model/assurance.hpp"

#include <algorithm>
#include <cmath>

namespace joinscope {

double assured_recall(std::span<const Recall> per_query, double sampled_share, bool fail_whole) {
  double found = 0;
  double total = 0;
  double total_squares = 0;
  double with_matches = 0;
  for (const Recall& query : per_query) {
    found += static_cast<double>(query.found);
    total += static_cast<double>(query.total);
    total_squares += static_cast<double>(query.total * query.total);
    with_matches += query.total > 0 ? 1 : 0;
  }
  if (total == 0) return sampled_share >= 1 ? 1 : 0;
  const double recall = found / total;
  // Misses come in clumps, so the error is that of a ratio over queries, not over pairs.
  double residuals = 0;
  for (const Recall& query : per_query) {
    residuals +=
        std::pow(static_cast<double>(query.found) - recall * static_cast<double>(query.total), 2);
  }
  // A kind of failure that the sample happens not to hold: the rule of three, or one query of the
  // size that a typical pair belongs to.
  const double unseen =
      std::max(3 / with_matches, fail_whole ? total_squares / (total * total) : 0);
  const double rest = std::max(0.0, 1 - sampled_share);
  return recall - 3 * std::sqrt(rest * residuals) / total - rest * unseen;
}

}  // namespace joinscope
