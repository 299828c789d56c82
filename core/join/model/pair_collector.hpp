#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "core/join/model/result.hpp"
#include "core/join/model/run_options.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// The queries that take part and that `options` ask for. Throws Error for a row that is not there.
RowMask wanted_queries(const Workload& workload, const RunOptions& options);

/// Ascending.
std::vector<RowId> flagged_rows(const RowMask& mask);

/// Throws TooManyPairs.
[[noreturn]] void refuse_pairs_past(std::size_t limit);

/// Takes each query's matches from any worker in any order, and puts them in row order.
class PairCollector {
 public:
  PairCollector(std::size_t query_rows, std::size_t max_pairs);

  /// Once for each query. Throws TooManyPairs past the limit.
  void add(int worker, RowId query, std::span<const Match> matches);
  PairTable finish(const Question& question);

 private:
  struct Run {
    const Match* first;
    RowId query;
    std::uint32_t count;
  };
  /// Blocks never move, so a query's matches stay where they were put.
  struct alignas(64) Store {
    std::vector<Buffer<Match>> blocks;
    std::size_t used = 0;
    std::vector<Run> runs;
  };

  std::size_t max_pairs_;
  std::size_t query_rows_;
  std::vector<Store> stores_;
  std::atomic<std::size_t> stored_{0};
};

}  // namespace joinscope
