#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "core/join/model/nn_map.hpp"

namespace joinscope {

/// What a map says of the join at one threshold.
struct JoinEstimate {
  /// Queries with at least one match. A partial map scales up what it covers.
  double matched_queries = 0;
  /// Pairs that stand in the map: the head.
  double counted_pairs = 0;
  /// Pairs beyond the stored rows, and those of queries that are not covered: the tail.
  double modelled_pairs = 0;
  /// Covered queries whose last stored row is in range, so that they may have more.
  std::size_t overflowing = 0;
  /// The map is exact and covers every query, so that `matched_queries` is certain.
  bool matched_exact = false;
  /// And no query overflows, so that the size of the join is certain too.
  bool pairs_exact = false;

  [[nodiscard]] double pairs() const { return counted_pairs + modelled_pairs; }
};

/// The stored distances as answers about any threshold.
///
/// The tail is a density extrapolation from each query's last stored distance. A power law
/// overshoots badly on real data, so how the count grows from there is measured: on a few probe
/// queries, each of which stands for those with a similar last distance.
class NnMapStatistics {
 public:
  /// `map` was built for this workload and holds no hints.
  NnMapStatistics(Workload workload, std::shared_ptr<const NnMap> map,
                  const Progress& progress = {});

  [[nodiscard]] const NnMap& map() const { return *map_; }
  [[nodiscard]] std::size_t queries() const { return queries_; }
  [[nodiscard]] std::size_t covered() const { return covered_.size(); }

  [[nodiscard]] JoinEstimate at(double threshold) const;
  /// The lowest threshold at which the join has about this many pairs.
  [[nodiscard]] double threshold_for(double pairs) const;
  /// Up to this threshold no query overflows.
  [[nodiscard]] double head_end() const;

 private:
  /// How many more rows a probe has within a distance beyond its last stored one.
  struct Growth {
    /// The end of its run in `covered_`.
    std::size_t end = 0;
    float step = 0;
    std::vector<float> counts;

    [[nodiscard]] double within(double beyond) const;
  };

  [[nodiscard]] float last_distance(RowId query) const { return map_->of(query).back().distance; }
  [[nodiscard]] double weight(RowId query, RowId row) const;
  void measure_growth(Growth& growth, RowId probe, std::span<const RowId> rows, double scale) const;

  Workload workload_;
  std::shared_ptr<const NnMap> map_;
  std::size_t queries_ = 0;
  /// Ascending by last distance.
  std::vector<RowId> covered_;
  std::vector<Growth> growths_;
};

}  // namespace joinscope
