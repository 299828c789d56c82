#pragma once

#include <span>

#include "core/join/model/result.hpp"

namespace joinscope {

/// True pairs found, out of all true pairs.
struct Recall {
  std::size_t found = 0;
  std::size_t total = 0;

  /// 1 where there is nothing to find.
  [[nodiscard]] double value() const {
    return total == 0 ? 1 : static_cast<double>(found) / static_cast<double>(total);
  }
};

/// The lowest recall of the whole join that is plausible, given that of each of the sampled queries
/// and the share of all queries that they are. With `fail_whole`, a query may lose all its pairs at
/// once, as on a graph.
double assured_recall(std::span<const Recall> per_query, double sampled_share,
                      bool fail_whole = true);

}  // namespace joinscope
