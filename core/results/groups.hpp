#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "core/join/model/result.hpp"
#include "core/results/findings.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// Takes pairs as they come, and keeps only which rows they connect.
class GroupFinder {
 public:
  /// Throws UsageError unless it is a self-join.
  explicit GroupFinder(Workload workload);

  void add(const PairTable& pairs, const Progress& progress = {});
  /// The largest first.
  std::vector<Group> finish(double threshold, const Progress& progress = {});

 private:
  RowId first_of_group(RowId row);

  Workload workload_;
  /// A forest in which each group's root is its lowest row.
  std::vector<RowId> parent_;
};

/// Says how many groups are chains, and how far apart the ends of the largest are.
std::optional<std::string> chain_warning(const Workload& workload, const std::vector<Group>& groups,
                                         double threshold);

}  // namespace joinscope
