// Places rows on a finished map, beside the rows on it that are nearest to them.
#pragma once

#include <span>
#include <vector>

#include "core/projection/projection.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/principal_axes.hpp"

namespace joinscope {

/// Moves the points' mean to the origin, and makes their root mean square distance from it
/// `radius`.
void rescale(std::span<Point2> points, double radius);

/// Every t-SNE is handed out at this radius, so that it settles in place.
inline constexpr double kMapRadius = 50;

/// For each of some rows, the same number of a map's rows, nearest first.
struct NearRows {
  std::size_t width = 0;
  std::vector<Neighbour> rows;
};

/// Each row lies by its nearest, drawn towards those of the others that lie close by. A plain mean
/// would fall into the empty land between them. `map` is of kMapRadius.
std::vector<Point2> place_among(const NearRows& near, std::span<const Point2> map);

/// The data rows that are nearest to each query: exactly where that is quick, and else from cells.
NearRows nearest_data(const Workload& workload, std::uint64_t seed, const Progress& progress);
/// The same among a thousand of the data rows, for a first picture.
NearRows roughly_nearest_data(Workload workload, const Progress& progress);

/// A seeded sample of a space's rows, in its principal components.
class Landmarks {
 public:
  Landmarks(const Space& space, std::size_t count, std::uint64_t seed, const Progress& progress);

  [[nodiscard]] const VectorSetPtr& rows() const { return rows_; }
  /// Those that are nearest to each row of the space.
  [[nodiscard]] NearRows nearest_to(const Space& space, const Progress& progress) const;

 private:
  PrincipalAxes axes_;
  VectorSetPtr rows_;
};

}  // namespace joinscope
