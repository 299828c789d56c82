#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/graph/graph.hpp"
#include "core/join/exact/pre_filter.hpp"

namespace joinscope {

using CellId = std::uint32_t;

/// How many rows k-means takes for each cell.
inline constexpr std::size_t kTrainedRowsPerCell = 24;

/// Centres, and the way to tell which of them a row is near.
class Centres {
 public:
  /// By k-means on a seeded sample of `data`, with distances as `pre_filter` sees them.
  Centres(const VectorSet& set, const EncodedRows& data, PreFilterPtr pre_filter, std::size_t count,
          std::uint64_t seed, const Progress& progress);
  /// Those that were found before.
  Centres(VectorSet centres, PreFilterPtr pre_filter);
  /// Those of a saved inverted file, which only by_rank() serves.
  explicit Centres(const SavedSearch& saved);

  [[nodiscard]] std::size_t size() const { return centres_.size(); }
  [[nodiscard]] const VectorSet& points() const { return *centres_.parts().front().set; }
  /// These rows as look_from() takes them.
  [[nodiscard]] EncodedRows as_queries(const VectorSet& set, std::span<const RowId> rows) const {
    return pre_filter_->encode(set, {rows.begin(), rows.end()}, true);
  }

  /// One row's squares to all centres, as the pre-filter sees them.
  struct View {
    std::span<const float> squares;

    /// The reach at which this row probes `cell`: by how much the cell's square exceeds the least
    /// one, times the squared number of cells that are nearer. So a row that is about as near to
    /// many cells probes many, and one that lies deep in its own cell probes no other.
    [[nodiscard]] float reach_to(CellId cell) const;
    /// Appends the cells within `reach`, nearest first.
    void within(float reach, std::vector<CellId>& cells) const;
    /// Writes as many of the nearest cells as there is room for, nearest first.
    void nearest(std::span<CellId> cells) const;
  };
  /// Calls `take` with each index of `places` and the view from that row, which was encoded as a
  /// query.
  void look_from(const EncodedRows& rows, std::span<const std::uint32_t> places,
                 const std::function<void(std::size_t, const View&)>& take) const;
  /// The `count` nearest cells of each of these rows, one row after the other.
  [[nodiscard]] std::vector<CellId> nearest_cells(const EncodedRows& rows,
                                                  std::span<const std::uint32_t> places,
                                                  const Progress& progress,
                                                  std::size_t count = 1) const;

  /// For each of these rows, the cells within `reach`.
  [[nodiscard]] Adjacency cells_within(const EncodedRows& rows,
                                       std::span<const std::uint32_t> places, float reach,
                                       const Progress& progress) const;

  /// The `count` nearest cells by their true distances, nearest first.
  [[nodiscard]] std::vector<CellId> by_rank(const VectorSet& set, RowId row,
                                            std::size_t count) const;
  /// All cells, each followed by the nearest of those that are left.
  [[nodiscard]] std::vector<CellId> tour(const Progress& progress) const;
  /// Euclidean, from the cell's centre.
  [[nodiscard]] float distance(const VectorSet& set, RowId row, CellId cell) const;

 private:
  void set_centres(VectorSet centres);

  Space centres_;
  PreFilterPtr pre_filter_;
  PackedRows packed_;
};

}  // namespace joinscope
