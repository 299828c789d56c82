#pragma once

#include <cstddef>
#include <vector>

#include "core/graph/index.hpp"
#include "core/join/model/inputs.hpp"
#include "core/join/model/run_options.hpp"
#include "core/join/model/trace.hpp"

namespace joinscope {

/// run_join() and trace_query() under k, on a graph. With `stop_at_copies`, a search ends once
/// nothing can be nearer than what it has.
JoinResult search_all(const JoinInputs& inputs, const Walk& config, std::size_t k,
                      const RunOptions& options, const Progress& progress,
                      bool stop_at_copies = false);
void trace_search(const JoinInputs& inputs, Trace& trace);
/// Ends a top-k trace with its results, which ascend by row.
void close_top_k_trace(Trace& trace, std::vector<Match> results);

/// How many pairs the true answer under k has.
std::size_t nearest_pairs(const Workload& workload, std::size_t k);

/// The rule by which these settings search: "exact", "hnswlib", "faiss", "ivf" or "cells".
std::string_view rule_of(const JoinInputs& inputs, const Method& config);

struct TopKOptions {
  std::size_t k = 10;
  /// Raised to `k` if it is less.
  std::size_t beam = 32;
};

struct TopKSearch {
  /// Nearest first.
  std::vector<Match> nearest;
  /// The true nearest rows that it lacks, ascending by row.
  std::vector<Match> missed;
  /// Its threshold is the distance of the last of them, and each is an event kMatch.
  Trace trace;
  /// Of the trace's distances, those to rows of other sets.
  std::size_t foreign_distances = 0;
};

/// The data rows nearest to one query, in any index that holds the data.
TopKSearch search_top_k(const Workload& workload, const Index& index, RowId query,
                        const TopKOptions& options);

/// Means over a sample of queries.
struct SearchCost {
  double distances = 0;
  double recall = 0;
};

struct SearchOverhead {
  std::size_t queries = 0;
  /// The data's share of the union index's nodes.
  double share = 0;
  SearchCost own;
  SearchCost united;

  [[nodiscard]] double ratio() const { return united.distances / own.distances; }
};

/// The same seeded sample of searches on the data's own index and on one that holds other sets too.
SearchOverhead measure_search_overhead(const Workload& workload, const Index& own,
                                       const Index& united, const TopKOptions& options,
                                       const Progress& progress = {});

}  // namespace joinscope
