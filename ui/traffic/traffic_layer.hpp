#pragma once

#include <array>

#include "core/api/traffic.hpp"
#include "ui/render/map_layer.hpp"

namespace joinscope {

/// The busiest rows and edges of a join, or the largest changes between two joins.
struct TrafficPicture {
  static constexpr std::size_t kRows = 400;
  static constexpr std::size_t kEdges = 1200;

  /// `baseline` may be null. This looks at every row, so it belongs in a job.
  TrafficPicture(std::shared_ptr<const Traffic> counted,
                 std::shared_ptr<const Traffic> counted_before = nullptr);

  std::shared_ptr<const Traffic> traffic;
  std::shared_ptr<const Traffic> baseline;
  Busiest shown;
  /// The baseline's own busiest rows, and then the join's.
  std::array<std::vector<RowTraffic>, 2> ranked;
};

/// Rows are discs, and edges lines, whose ink grows with their count.
MapLayer traffic_layer(const TrafficPicture& picture, const Projection& map);
std::vector<MapKey> traffic_legend(const TrafficPicture& picture);

/// A drop in work has the same colour in every view, and so has a rise.
QColor colour_of_change(bool is_drop);
/// The name of its method.
QString traffic_title(const Traffic& traffic);

}  // namespace joinscope
