// Timing methods against each other.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/api/document.hpp"

namespace joinscope {

/// Seconds over repeated runs.
struct Timing {
  double median = 0;
  double fastest = 0;
  double slowest = 0;
  std::size_t repeats = 0;
  int threads = 1;

  bool operator==(const Timing&) const = default;
};

/// Wall-clock seconds of a join, by part. They add up to its median time.
struct PhaseTimes {
  double greedy = 0;
  double expansion = 0;
  double ordering = 0;
  /// Sorting and gathering pairs, and threads that wait. All of the exact join is here.
  double other = 0;

  bool operator==(const PhaseTimes&) const = default;
};

struct TimingOptions {
  /// Timed runs after the warm-up. Unset, quick joins get nine and slow ones as few as two.
  std::optional<std::size_t> repeats;
  /// Reads the clock between the phases of each query.
  bool phases = false;
};

/// The methods that the paper's experiments compare, the quickest to measure first.
inline constexpr std::array<std::string_view, 6> kPaperMethods{"mi",  "mi-adapt", "sws",
                                                               "hws", "inlj",     "exact"};

/// The queue sizes of the paper's latency-recall curves, and convergence thresholds around its 10.
inline constexpr std::array<std::size_t, 7> kSweptBeams{8, 16, 32, 64, 128, 256, 512};
inline constexpr std::array<std::size_t, 7> kSweptConvergences{1, 2, 4, 8, 16, 32, 64};

/// For a join of the k nearest: values of ef from `k` up, and of nprobe.
std::vector<std::size_t> swept_widths(std::size_t k);
inline constexpr std::array<std::size_t, 7> kSweptProbes{1, 2, 4, 8, 16, 32, 64};

/// The queue that a sweep varies: the hybrid one where there is hybrid search, else the greedy one.
std::size_t swept_beam(const Walk& config);

/// One point of a sweep.
struct RunSpec {
  /// A preset's name, or "auto".
  std::string method;
  /// Unset for `auto`, until the planner has chosen.
  std::optional<Method> config;
  Question question;
  /// To the base's IndexOptions.
  OptionChanges index;
  /// The data asks, and the queries are searched.
  bool swapped = false;

  /// `base` with all of this.
  [[nodiscard]] JoinSpec applied_to(const JoinSpec& base) const;
  bool operator==(const RunSpec&) const = default;
};

/// Every combination of these. An empty list leaves that setting alone.
struct SweepGrid {
  std::vector<RunSpec> methods;
  std::vector<double> thresholds;
  std::vector<std::size_t> beams;
  std::vector<std::size_t> convergences;
  /// Of a search for the k nearest on a graph, and of any join on cells.
  std::vector<std::size_t> efs;
  std::vector<std::size_t> nprobes;
  /// Values for IndexOptions, by key.
  std::map<std::string, std::vector<OptionValue>> builds;
  /// Each run is also made with the sides swapped.
  bool both_ways = false;
};

/// By threshold, then method. A method that walks no graph has no queue to set, nor has `auto`, so
/// each runs once a threshold.
std::vector<RunSpec> plan_runs(const SweepGrid& grid);

/// A measured join.
struct SweepRun {
  std::string method;
  Method config;
  Question question;
  /// Unset where no graph is walked.
  std::optional<IndexKind> index;
  std::size_t queries = 0;
  std::size_t data_rows = 0;
  std::size_t pairs = 0;
  std::uint64_t distances = 0;
  std::size_t cache_bytes = 0;
  /// The offline work that this run was the first to need.
  double build_seconds = 0;
  /// What `auto` took to choose, once; no part of `time`.
  double planning_seconds = 0;
  Timing time;
  std::optional<PhaseTimes> phases;
  std::optional<double> ood_ratio;
  RecallEstimate recall;
  /// Scaled up from a sample where the recall is estimated.
  double exact_pairs = 0;
  bool swapped = false;
  /// The ef or the nprobe in force; 0 where neither applies.
  std::size_t width = 0;
  /// What the graph was built with.
  IndexOptions build;

  [[nodiscard]] double distances_per_query() const {
    return queries == 0 ? 0 : static_cast<double>(distances) / static_cast<double>(queries);
  }
  bool operator==(const SweepRun&) const = default;
};

using RunSink = std::function<void(const SweepRun&)>;

/// Builds what is missing, then times the join and scores it. `base` gives the sides, the index and
/// the target of `auto`.
SweepRun measure_run(const Project& project, const JoinSpec& base, const RunSpec& spec,
                     const TimingOptions& timing = {}, const Progress& progress = {});

/// Hands each run to `sink` as soon as it is measured.
void run_sweep(const Project& project, const JoinSpec& base, std::span<const RunSpec> specs,
               const TimingOptions& timing, const RunSink& sink, const Progress& progress = {});

/// The project with a seeded sample of its data, which is part of any larger sample and gets
/// indexes of its own. In a self-join it is both sides. Throws UsageError unless 0 < `share` <= 1.
Document sample_of_data(const Project& project, const JoinSpec& base, double share);

/// The paper's equi-size join: a seeded half of the data stays data, and the queries are `ratio`
/// times as many rows of the other half. Throws UsageError unless 0 < `ratio` <= 1.
Document split_data(const Project& project, const JoinSpec& base, double ratio);

/// The project with a seeded half of its queries. A learned graph learns from the other half,
/// unless the project has examples of its own, and so has not seen the queries that it is tried on.
Document hold_out_queries(const Project& project, const JoinSpec& base);

/// The same runs on each of these shares of the data.
void run_scaling(const Project& project, const JoinSpec& base, std::span<const double> shares,
                 std::span<const RunSpec> specs, const TimingOptions& timing, const RunSink& sink,
                 const Progress& progress = {});

enum class CostAxis : std::uint8_t { kTime, kDistances };

/// Seconds, or distance computations a query.
double cost_of(const SweepRun& run, CostAxis axis);

/// The runs that no other beats in both cost and recall, cheapest first.
std::vector<SweepRun> pareto_front(std::vector<SweepRun> runs, CostAxis axis);

/// A flat object whose keys are the columns of `sweep`; null stands for what does not apply.
nlohmann::ordered_json to_record(const SweepRun& run);

/// The reverse. Throws Error if the record is incomplete or describes no valid join.
SweepRun from_record(const nlohmann::ordered_json& record);

/// Lines of CSV, each with its line end.
std::string sweep_csv_header();
std::string sweep_csv_row(const SweepRun& run);

/// "data", "queries" or "merged".
std::string_view name_of(IndexRole role);

struct IndexCost {
  IndexRole role = IndexRole::kData;
  std::size_t nodes = 0;
  std::size_t edges = 0;
  /// Of the graph, without the vectors.
  std::size_t bytes = 0;
  /// With no repeats where it is only what was recorded when the index was built.
  Timing build;
};

/// How many joins it takes to win `offline_seconds` back from the exact join. Unset if none does.
std::optional<double> break_even_joins(double offline_seconds, double join_seconds,
                                       double exact_seconds);

struct MethodCost {
  SweepRun run;
  /// Its indexes, and what is derived from them once for all thresholds.
  double offline_seconds = 0;
  std::optional<double> break_even_joins;
};

/// What indexes cost, and when they have paid for themselves.
struct OfflineCost {
  /// Data, queries and merged; in a self-join only the first, which serves as all three.
  std::vector<IndexCost> indexes;
  /// No repeats until it is measured.
  Timing exact_join;
  /// Whether that time is scaled up from the truth's sample of queries.
  bool exact_estimated = false;
  std::vector<MethodCost> methods;

  /// The merged index against the two separate ones: 0.03 is 3% more. Unset until all three are
  /// known, and for a time, unless each was recorded.
  [[nodiscard]] std::optional<double> merged_size_overhead() const;
  [[nodiscard]] std::optional<double> merged_time_overhead() const;
};

struct OfflineOptions {
  TimingOptions timing;
  /// How often to build each index afresh for its time. With none, the recorded time stands.
  std::size_t rebuilds = 0;
  /// Figures for the first indexes from an earlier call, which are not taken again.
  std::vector<IndexCost> known;
};

/// `specs` share one threshold; the exact join is timed whether it is among them or not. `sink`
/// sees the figures grow.
OfflineCost measure_offline_cost(const Project& project, const JoinSpec& base,
                                 std::span<const RunSpec> specs, const OfflineOptions& options = {},
                                 const std::function<void(const OfflineCost&)>& sink = {},
                                 const Progress& progress = {});

}  // namespace joinscope
