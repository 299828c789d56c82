#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "core/graph/graph.hpp"
#include "core/graph/index_options.hpp"
#include "core/join/model/result.hpp"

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

/// The share of the queries that take part which score as OOD.
double ood_ratio(const Workload& workload, const OodScores& scores, double cutoff);

/// What the pipeline reads of an NN-Map: stored starting points for each query.
struct NnMap {
  /// Entries for each query row.
  std::size_t width = 1;
  /// Data rows, nearest first, padded with kNoRow. A query whose first is kNoRow is not covered,
  /// and searches as it would without a map.
  std::vector<Match> entries;
  OodScores ood;
  /// The entries are mere hints, as from composed maps: a distance is a lower bound on the query's
  /// nearest one, and the search starts from the hint and the entry alike.
  bool hints = false;
  /// Built exactly, so that "no match" is a certificate.
  bool exact = false;

  [[nodiscard]] std::span<const Match> of(RowId query) const {
    return {entries.data() + query * width, width};
  }
  [[nodiscard]] bool covers(RowId query) const { return of(query).front().row != kNoRow; }
};

/// A map as it is kept between joins: a partial one takes room only for the queries it covers.
struct StoredNnMap {
  /// The query rows that `witnesses` is about, ascending; empty if it has a place for every row.
  std::vector<RowId> covered;
  NnMap witnesses;

  [[nodiscard]] bool partial() const { return !covered.empty(); }
  [[nodiscard]] std::size_t covered_queries() const;
  [[nodiscard]] std::size_t bytes() const;
  /// Throws Error unless it fits sets of these sizes. Call it on any map read from a file.
  void check(std::size_t query_rows, std::size_t data_rows) const;
};

/// Who inherits seeds from whom. Queries that take no part have no parent and no place in `order`.
struct QueryTree {
  /// For each query row; kNoRow for one that hangs from the data's entry.
  std::vector<RowId> parent;
  Adjacency children;
  /// Depth first, so parents come before their children.
  std::vector<RowId> order;
  /// What finding the tree cost.
  std::uint64_t distances = 0;
  double seconds = 0;
};

class CellJoin;

/// What the check of an earlier run has added to a method.
struct Amendments {
  /// These queries and these data rows are also joined exactly. Both lists ascend.
  std::vector<RowId> queries;
  std::vector<RowId> rows;
  /// Cells are probed with this many times their tuned reach.
  double widening = 1;
};

/// All that a join reads, immutable and cheap to copy. Project::prepare() fills it in.
struct JoinInputs {
  Workload workload;
  /// The graph to walk: the data's own, or the merged one. Null where none is walked.
  IndexPtr index;
  /// For hard and soft sharing.
  std::shared_ptr<const QueryTree> tree;
  /// Present with the merged index or an NN-Map.
  std::shared_ptr<const OodScores> ood;
  std::shared_ptr<const NnMap> nn_map;
  /// Optional: all query rows with similar ones together. It only helps the CPU's caches.
  std::shared_ptr<const std::vector<RowId>> schedule;
  /// For `partition` and `online`, tuned for one threshold or k.
  std::shared_ptr<const CellJoin> cells;
  Amendments amendments;

  [[nodiscard]] JoinInputs each_way() const {
    JoinInputs all = *this;
    all.workload.both_ways = true;
    return all;
  }
};

}  // namespace joinscope
