#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/analysis/experiments/sweep.hpp"

namespace joinscope {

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
