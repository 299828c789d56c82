#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/join/model/result.hpp"
#include "core/vectors/workload.hpp"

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

/// Of one query. Both lists ascend by row.
Recall measure_recall(std::span<const Match> found, std::span<const Match> truth);

/// Adds to each query's count the pairs that it is in, under whichever row they are listed.
void count_partners(const Workload& workload, const PairTable& pairs,
                    std::vector<std::size_t>& counts);

/// Pooled over all pairs.
Recall measure_recall(const PairTable& found, const PairTable& truth);

}  // namespace joinscope
