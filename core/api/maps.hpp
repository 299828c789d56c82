// What is drawn on a map besides its points: contours, named regions and cells.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/join/model/inputs.hpp"
#include "core/projection/projection.hpp"

namespace joinscope {

struct PlacedRow {
  RowRef row;
  Point2 at;
};

/// A closed line.
using Outline = std::vector<Point2>;

/// For each of `shares`, the lines around the densest land that holds that share of the rows.
/// `blur` is the standard deviation of the Gaussian that each row is spread over.
std::vector<std::vector<Outline>> density_contours(std::span<const PlacedRow> rows, float blur,
                                                   std::span<const double> shares);

/// The rows that climb to one peak of that density.
struct MapRegion {
  Point2 peak;
  /// Nearest to the peak first.
  std::vector<RowRef> rows;
};

/// The largest first.
std::vector<MapRegion> density_regions(std::span<const PlacedRow> rows, float blur);

/// For each region, the words of its rows' names that set it apart from the others, or else the
/// label that most of them have, or else the name of the row at its peak. Empty where there is none
/// of these, or where a larger region has the same.
std::vector<std::string> name_regions(const Workload& workload, std::span<const MapRegion> regions);

/// One row from the thick of each square of this side that has many, spaced out. The squares are
/// fixed in the plane, so that a pan keeps the rows.
std::vector<PlacedRow> typical_rows(std::span<const PlacedRow> rows, float side);

inline constexpr std::uint32_t kNoCell = UINT32_MAX;
/// The cell of each data row: in the cells that the method probes, or else in the inverted file
/// that the data came from. Empty if there are neither.
std::vector<std::uint32_t> cells_of_rows(const Workload& workload, const CellJoin* cells);

}  // namespace joinscope
