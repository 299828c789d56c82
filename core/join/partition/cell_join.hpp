#pragma once

#include <cmath>
#include <optional>

#include "core/graph/graph.hpp"
#include "core/join/exact/exact_plan.hpp"
#include "core/join/model/result.hpp"
#include "core/join/model/run_options.hpp"
#include "core/join/partition/cells.hpp"

namespace joinscope {

struct CellOptions {
  /// Above 0, each query probes this many cells: those of a saved inverted file, if the data is
  /// one. At 0, the probing is tuned to `target_recall`.
  std::size_t nprobe = 0;
  double target_recall = 0.99;
  std::uint64_t seed = 1;
  /// The cells and the sieve are made from the data alone.
  bool without_queries = false;
};

/// A join without a graph. The data is sorted into cells, and a query is joined exactly with the
/// rows of the cells that are nearest to it.
class CellJoin {
 public:
  CellJoin(const Workload& workload, const Question& question, const CellOptions& options,
           const Progress& progress);

  /// What each query's own probing finds; the same at any thread count. `workload` has the sides
  /// and filters that this was made for.
  [[nodiscard]] JoinResult run(const Workload& workload, const Question& question,
                               const RunOptions& options, const Progress& progress) const {
    return run(workload, question, options, false, progress);
  }

  [[nodiscard]] std::size_t cells() const { return members_.size(); }
  /// Its rows that take part, ascending.
  [[nodiscard]] std::vector<RowId> rows_of(CellId cell) const;
  [[nodiscard]] CellId cell_of(RowId row) const { return homes_[place_of(row)]; }
  /// All cells by their distance from a query, nearest first.
  [[nodiscard]] std::vector<CellId> ranked_cells(const Workload& workload, RowId query) const;
  /// Those of them that it probes.
  [[nodiscard]] std::vector<CellId> probed_cells(const Workload& workload, RowId query) const;

  struct Tuning {
    /// Of the pairs of `queries` sampled queries. Unset with a given nprobe.
    std::optional<double> recall;
    std::size_t queries = 0;
    /// Of all data rows, the share that a query is joined with.
    double probed_share = 0;
    double seconds = 0;
  };
  [[nodiscard]] const Tuning& tuning() const { return tuning_; }
  /// What sorting the data into cells took.
  [[nodiscard]] double sorting_seconds() const { return sorting_seconds_; }
  /// Of run(), for all queries.
  [[nodiscard]] double expected_work() const;
  /// What making one would cost before its recall is known, as a share of the exact join.
  static double share_of_exact_join(const Workload& workload);

 private:
  friend class ProbeTuner;
  friend class CellRun;

  /// A cell, or of a huge one the rows that lie from `inner` to `outer` from its centre.
  struct Ring {
    CellId cell;
    std::uint32_t begin;
    std::uint32_t end;
    float inner = 0;
    float outer = HUGE_VALF;
  };

  void sort_into_cells(const Workload& workload, const CellOptions& options,
                       const Progress& progress);
  void cut_rings(const Workload& workload);
  void pack_ring(std::size_t index, PackedRows& packed) const;
  void drop_unprobed_cells();
  [[nodiscard]] std::uint32_t place_of(RowId row) const;
  /// Some rows of either side, as the sieve takes them.
  [[nodiscard]] SievedRows sieved(const VectorSetPtr& set, std::vector<RowId> rows, bool as_queries,
                                  const Progress& progress) const;
  /// For each of `places`, its `probes_` cells, the nearest first.
  [[nodiscard]] std::vector<CellId> probes_of(const VectorSet& set, const SievedRows& queries,
                                              std::span<const std::uint32_t> places,
                                              const Progress& progress) const;
  [[nodiscard]] JoinResult run(const Workload& workload, const Question& question,
                               const RunOptions& options, bool all_cells,
                               const Progress& progress) const;

  ExactPlan plan_;
  bool keeps_codes_ = true;
  SievedRows data_;
  std::optional<Centres> cells_;
  /// By place in `data_`, as are the members of each cell.
  std::vector<CellId> homes_;
  Adjacency members_;
  /// Their rows are runs of `ring_places_`.
  std::vector<Ring> rings_;
  std::vector<std::uint32_t> ring_places_;
  /// Only where the cells are made ahead, and serve many runs.
  std::vector<PackedRows> packed_rings_;
  std::size_t nprobe_;
  /// How many cells a query probes: that, or as many as the tuning found.
  std::size_t probes_ = 0;
  /// In a self-join, the first few of each row, which came with its home.
  std::vector<CellId> first_cells_;
  std::size_t asked_ = 0;
  Tuning tuning_;
  double sorting_seconds_ = 0;
};

}  // namespace joinscope
