#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/support/progress.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {

struct SampledPair {
  RowId query;
  RowId row;
  bool operator==(const SampledPair&) const = default;
};

/// True pairs that came into a sample together, and so are one piece of evidence.
using PairGroup = std::vector<SampledPair>;

/// Draws true pairs, each as likely as any other, for the price of one pass over the rows. Where
/// few queries have a match, that is far cheaper than joining a sample of them.
///
/// Rows are sorted into the boxes of a random grid. The chance that two share a box depends on
/// their distance alone, so nearer pairs can be thinned to the chance of one at the threshold.
class PairSampler {
 public:
  /// `workload` must outlive this, and have a true metric.
  PairSampler(const Workload& workload, double threshold, std::uint64_t seed);

  /// How often a given true pair is in one draw, on average.
  [[nodiscard]] double yield() const;
  /// What a draw of this workload usually costs, in the units of JoinStats::work.
  static double work_per_draw(const Workload& workload);

  /// A group for each box, independent of earlier draws. Nothing if the boxes are so crowded, as by
  /// a pile of copies, that it would cost far more than usual.
  std::optional<std::vector<PairGroup>> draw(const Progress& progress = {});

 private:
  /// For each grid, the rows' keys in order: the box above the row.
  using Keys = std::vector<std::vector<std::uint64_t>>;
  struct Box;

  [[nodiscard]] double widest_boxes() const;
  [[nodiscard]] Keys keys_of(const VectorSet& set, const std::vector<RowId>& rows,
                             const Progress& progress) const;
  [[nodiscard]] PairGroup pairs_in(const Box& box, std::uint64_t stream) const;

  const Workload* workload_;
  Space data_;
  Threshold threshold_;
  /// The Euclidean distance of a pair at the threshold.
  double reach_;
  std::vector<RowId> asked_;
  std::vector<RowId> offered_;
  double width_;
  /// Of the latest draw.
  std::uint64_t seed_;
};

}  // namespace joinscope
