#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/join/model/trace.hpp"

namespace joinscope {

struct Point2 {
  float x = 0;
  float y = 0;
  bool operator==(const Point2&) const = default;
};

/// kAsIs is data of one or two dimensions; kOwn is coordinates that the user brought. kTsne lays
/// out both sides together, and kTsneOfData puts each query by its nearest rows on the data's
/// t-SNE.
enum class ProjectionKind : std::uint8_t { kAsIs, kPca, kTsne, kOwn, kTsneOfData };
constexpr bool is_tsne(ProjectionKind kind) {
  return kind == ProjectionKind::kTsne || kind == ProjectionKind::kTsneOfData;
}
std::string_view name_of(ProjectionKind kind);

/// How far a map can be trusted, measured on a seeded sample of rows.
struct Distortion {
  /// Of a row's ten nearest rows, the share that are also among its ten nearest on the map.
  double neighbours_kept = 1;
  /// Pearson's correlation between true distances and distances on the map.
  double distance_correlation = 1;
  /// PCA only: the share of the variance that lies along the two axes.
  std::optional<double> variance_kept;
};

/// A place in the plane for each row of both sides.
struct Projection {
  ProjectionKind kind = ProjectionKind::kPca;
  std::vector<Point2> data;
  /// Empty in a self-join.
  std::vector<Point2> queries;
  /// Absent while a t-SNE is still being refined.
  std::optional<Distortion> distortion;
  /// Distances on the map are the join's own, so that the threshold is a circle.
  bool true_to_scale = false;
  /// Only a sample was laid out, and each row lies by its nearest rows of that.
  bool of_sample = false;

  [[nodiscard]] Point2 query(RowId row) const { return queries.empty() ? data[row] : queries[row]; }
  /// Not for Side::kOther.
  [[nodiscard]] Point2 at(RowRef ref) const {
    return ref.side == Side::kData ? data[ref.row] : query(ref.row);
  }
};

using ProjectionPtr = std::shared_ptr<const Projection>;

/// One line for under the map: "PCA keeps 47% of the variance and 2% of nearest neighbours".
std::string describe(const Projection& projection);

/// Gets the map as it stands, every few iterations, on the thread that started the work.
using Refinement = std::function<void(const Projection&)>;

}  // namespace joinscope
