#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <vector>

#include "core/join/exact/scan.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/partition/nearest_lists.hpp"

namespace joinscope {

/// One run of a CellJoin, a cell at a time: its rows are packed once, for all the queries that
/// probe it.
class CellRun {
 public:
  CellRun(const CellJoin& join, const Workload& workload, const Question& question,
          const RunOptions& options, double widening, const Progress& progress);

  void probe_all_cells();

  void probe_near_cells(double widening);

  /// The same for the k nearest rows. The queries come in batches, so that their lists of cells and
  /// of rows stay small beside the data.
  JoinResult find_nearest(double widening);

  JoinResult finish();

 private:
  static constexpr std::size_t kLeastStagedQueries = 4096;
  /// A run from disk has about so many waves, or more where they would have more visits than this.
  static constexpr std::size_t kWaves = 16;
  static constexpr std::size_t kMostVisitsInWave = std::size_t{1} << 22U;
  static constexpr std::size_t kLeastBatchBytes = std::size_t{8} << 20U;

  /// What one query found in one part: a run of `rows`.
  struct Found {
    std::size_t first;
    std::uint32_t place;
    std::uint32_t count;
  };
  struct Finds {
    std::vector<Found> found;
    Buffer<Neighbour> rows;
  };
  struct Worker {
    Scan scan;
    Scan home_scan;
    PackedRows packed;
    /// The places of a cell's visitors. Its own rows stand apart if they list their pairs once.
    std::vector<std::uint32_t> guests;
    std::vector<std::uint32_t> residents;
    Finds finds;
    /// Pairs of probed cells that were ruled out by their distances from the centre.
    std::uint64_t skipped = 0;
  };

  /// Lists the visitors of a part in its worker.
  using Visitors = std::function<void(const CellJoin::Part&, Worker&)>;
  using WeightOf = std::function<std::size_t(const CellJoin::Part&)>;
  using JoinParts = std::function<void(std::size_t first, std::size_t last, const Progress&)>;

  JoinResult conclude(PairCollector& pairs, std::size_t queries);

  /// How many queries fill a quarter of the data's bytes with what they need meanwhile.
  [[nodiscard]] std::size_t batch_size(std::size_t width, double widening) const;

  /// The nearest cells come first, so that the farther ones are pre-filtered against a k-th
  /// distance that is nearly final, and yield few rows.
  void probe_in_waves(NearestLists& lists, double widening, const Progress& progress);

  /// The exact answer, a part at a time. Each wave is half as long as all before it, and so
  /// yields fewer than k more rows for a query.
  void read_all_parts(NearestLists& lists, const Progress& progress);

  void note_all_rows_examined();

  /// Moves what the workers have found to the lists, which then bound the next wave.
  void take_found(NearestLists& lists);

  /// So that the visitors of a cell lie near each other on the disk.
  void copy_queries_by_cell(std::span<const CellId> nearest);

  void note_work(std::uint32_t place, std::span<const CellId> cells);

  /// Calls `join_parts` with the first and the end of all parts. From disk it does so for one wave
  /// of them after the other, each of which is a stage.
  void in_waves(const WeightOf& weight_of, const JoinParts& join_parts, const Progress& progress);

  void visit(const Visitors& visitors_of, const Progress& progress, std::size_t first = 0,
             std::size_t last = SIZE_MAX);

  /// By the triangle inequality, with room for rounding.
  [[nodiscard]] bool lies_clear_of(const CellJoin::Part& part, std::uint32_t place) const;

  void scan(std::span<const std::uint32_t> visitors, const PackedRows& rows, Worker& worker,
            bool at_home);

  const CellJoin& join_;
  const Workload& workload_;
  Workload listed_once_;
  Question question_;
  const Progress& progress_;
  std::size_t max_pairs_;
  /// What the names of this run's stages start with; empty if it has none.
  std::string stage_;
  float radius_;
  EncodedRows own_;
  /// Those, or in a self-join the data. The wanted ones are at `places_`.
  const EncodedRows* queries_;
  std::vector<std::uint32_t> places_;
  std::vector<float> bounds_;
  std::vector<Worker> workers_;
  /// What the finished waves have found.
  std::vector<Finds> waves_;
  std::atomic<std::size_t> held_{0};
  JoinResult result_;
};

}  // namespace joinscope
