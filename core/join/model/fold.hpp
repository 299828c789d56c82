#pragma once

#include <cstddef>
#include <cstdio>
#include <functional>
#include <memory>
#include <vector>

#include "core/join/model/method.hpp"
#include "core/join/model/result.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// On a graph, one row of a pair may find the other and not be found by it.
inline bool needs_folding(const Workload& workload, const Method& config) {
  return workload.self_join() && !workload.both_ways && !config.exact();
}

/// The pairs of a self-join that either of their rows found, each listed once, as `workload` has
/// it. `found` lists them under the rows that found them.
PairTable fold(const Workload& workload, const PairTable& found);

/// Tables over the same queries, set aside in a temporary file until they are merged.
class PairSpill {
 public:
  /// Throws Error if no temporary file can be made.
  explicit PairSpill(std::size_t queries);

  void add(const PairTable& pairs);
  /// Gives `sink` their union in runs of consecutive queries, of about `pairs_at_once`.
  void merge(const std::function<void(const PairTable&)>& sink, std::size_t pairs_at_once,
             const Progress& progress);

 private:
  std::size_t queries_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  /// How many pairs the file held after each table.
  std::vector<std::size_t> ends_{0};
};

}  // namespace joinscope
