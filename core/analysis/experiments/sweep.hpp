#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/analysis/experiments/timing.hpp"
#include "core/join/ground_truth.hpp"
#include "core/project/document.hpp"

namespace joinscope {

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

}  // namespace joinscope
