#pragma once

#include <cmath>
#include <optional>

#include "core/graph/graph.hpp"
#include "core/join/exact/exact_plan.hpp"
#include "core/join/model/recall_figures.hpp"
#include "core/join/model/run_options.hpp"
#include "core/join/partition/probe_lists.hpp"
#include "core/join/recall.hpp"

namespace joinscope {

struct CellOptions {
  /// Above 0, each query probes this many cells: those of a saved inverted file, if the data is
  /// one. At 0, the probing is tuned to `target_recall`.
  std::size_t nprobe = 0;
  double target_recall = 0.99;
  std::uint64_t seed = 1;
  /// The cells and the pre-filter are made from the data alone.
  bool without_queries = false;
  /// It only serves the exact join, which reads the data a part at a time.
  bool without_cells = false;
};

/// A join without a graph. The data is sorted into cells, and a query is joined exactly with the
/// rows of the cells that are nearest to it.
class CellJoin {
 public:
  CellJoin(const Workload& workload, const Question& question, const CellOptions& options,
           const Progress& progress);

  /// What each query's own probing finds; the same at any thread count. `workload` has the sides
  /// that this was made for, and its filters or narrower ones. The tuned reach is multiplied by
  /// `widening`, and an infinite one gives the exact join.
  [[nodiscard]] JoinResult run(const Workload& workload, const Question& question,
                               const RunOptions& options, double widening,
                               const Progress& progress) const;

  [[nodiscard]] std::size_t cells() const { return members_.size(); }
  /// Its rows that take part, ascending.
  [[nodiscard]] std::vector<RowId> rows_of(CellId cell) const;
  [[nodiscard]] CellId cell_of(RowId row) const { return homes_[place_of(row)]; }
  /// All cells by their distance from a query, nearest first.
  [[nodiscard]] std::vector<CellId> ranked_cells(const Workload& workload, RowId query) const;
  /// Those of them that it probes.
  [[nodiscard]] std::vector<CellId> probed_cells(const Workload& workload, RowId query,
                                                 double widening) const;

  struct Tuning {
    /// See Centres::View::reach_to(). It is infinite where all cells are probed, or nprobe decides.
    float reach = HUGE_VALF;
    /// On the sample that it was tuned on, which flatters it.
    RecallEstimate recall;
    /// The cells that some of those queries probe.
    Adjacency probes;
    double seconds = 0;
  };
  [[nodiscard]] const Tuning& tuning() const { return tuning_; }
  /// What sorting the data into cells took.
  [[nodiscard]] double sorting_seconds() const { return sorting_seconds_; }
  /// Of run(), for all queries.
  [[nodiscard]] double expected_work() const;
  /// What making, tuning and checking one would cost, as a share of the exact join.
  static double share_of_exact_join(const Workload& workload);
  static double share_of_exact_join(double rows, double queries, bool each_pair_once);
  static std::size_t cell_count(double rows, double queries);
  /// Whether these rows are so many and so compact that their codes are made a part at a time.
  static bool stays_compact(const VectorSet& data);

  /// Whether a finished run has found so many pairs near the end of its reach that too many may lie
  /// beyond. Where pairs are rare, this says more than a sample of rows can.
  [[nodiscard]] bool is_cut_short(const JoinTally& tally, const Question& question,
                                  const CellOptions& options, double widening,
                                  const Progress& progress) const;

 private:
  friend class CellRun;

  /// The rows that are joined in one go: a cell, or those of a huge one that lie from `inner` to
  /// `outer` from its centre.
  struct Part {
    CellId cell;
    std::uint32_t begin;
    std::uint32_t end;
    float inner = 0;
    float outer = HUGE_VALF;
  };

  void choose_pre_filter(const Workload& workload, const Question& question, bool without_queries,
                         const Progress& progress);
  void tune(const Workload& workload, const Question& question, const CellOptions& options,
            const Progress& progress);
  /// For a stage of a run from disk, whose result depends on `what` too. Empty in memory, and under
  /// a condition.
  [[nodiscard]] std::string stage_name(const Workload& workload, const Question& question,
                                       std::string_view what) const;
  void sort_into_cells(const Workload& workload, bool keeps_probes, const std::string& stage,
                       const Progress& progress);
  /// Parts of the rows as they stand, before there are cells.
  void cut_in_order(std::uint32_t length);
  void cut_into_parts(const Workload& workload);
  /// The same for data on disk, which is also copied there in the order of its parts.
  void lay_out_on_disk(const VectorSet& data, const Progress& progress);
  /// How many cells a query probes on average, roughly.
  [[nodiscard]] double usual_probes(double widening) const;
  void pack_part(std::size_t index, PackedRows& packed) const;
  [[nodiscard]] std::uint32_t place_of(RowId row) const;
  /// Some rows of either side, as the pre-filter takes them.
  [[nodiscard]] EncodedRows encoded(const VectorSetPtr& set, std::vector<RowId> rows,
                                    bool as_queries, const Progress& progress) const;
  /// For each of `places`, the cells that it probes, the nearest first.
  [[nodiscard]] Adjacency probes_of(const VectorSet& set, const EncodedRows& queries,
                                    std::span<const std::uint32_t> places, double widening,
                                    const Progress& progress) const;
  [[nodiscard]] bool probes_all(double widening) const;

  ExactPlan plan_;
  bool keeps_codes_ = true;
  EncodedRows data_;
  std::optional<Centres> centres_;
  /// By place in `data_`, as are the members of each cell.
  std::vector<CellId> homes_;
  Adjacency members_;
  /// Their rows are runs of `part_places_`.
  std::vector<Part> parts_;
  std::vector<std::uint32_t> part_places_;
  /// Only where the cells are made ahead, and serve many runs.
  std::vector<PackedRows> packed_parts_;
  std::size_t nprobe_;
  /// In a self-join, the cells that each row probes, which were found together with its home.
  ProbeLists own_probes_;
  std::size_t asked_ = 0;
  Tuning tuning_;
  double sorting_seconds_ = 0;
};

}  // namespace joinscope
