// The pictures that only lessons draw. Each is worked out in the background, and then drawn as
// marks.
#pragma once

#include <QRectF>
#include <functional>

#include "core/api/replay.hpp"
#include "ui/render/map_layer.hpp"

namespace joinscope {

struct BoardDiagram {
  MapLayer layer;
  std::vector<MapKey> legend;
  QString note;
  QRectF subject;
  /// Set where the cloud of all rows lies under it.
  ProjectionPtr cloud;
};

/// Draws a diagram at a step of the query's search, in the present theme.
using DiagramPainter = std::function<BoardDiagram(std::size_t step)>;

struct DiagramScene {
  Project project;
  JoinSpec spec;
  QueryRunPtr run;
  ProjectionPtr map;
};

// These throw Error where the scene has no such picture.

/// The greedy walks of several queries, side by side where they share an edge.
DiagramPainter walks_diagram(const DiagramScene& scene, const Progress& progress);
/// Where the whole join's work goes, or how that differs from INLJ under another graph method.
DiagramPainter traffic_diagram(const DiagramScene& scene, const Progress& progress);
/// The graphs of the data and of the queries, beside the merged one.
DiagramPainter graphs_diagram(const DiagramScene& scene, const Progress& progress);
/// The layers of HNSW above one another, with the search's way down.
DiagramPainter layers_diagram(const DiagramScene& scene, const Progress& progress);
/// The query's true nearest rows, against those that are nearest on the map.
DiagramPainter neighbours_diagram(const DiagramScene& scene, const Progress& progress);

/// What the map makes of one query's nearest rows. Both lists have the nearest first.
struct MapNeighbours {
  std::vector<RowId> in_truth;
  std::vector<RowId> on_map;
  /// How many are in both.
  std::size_t right = 0;
  /// The place on the map, from 1, of the row that is truly nearest.
  std::size_t rank_of_nearest = 0;
};
MapNeighbours map_neighbours(const DiagramScene& scene);

/// How the merged graph differs from the two separate ones. All are edges between rows.
struct GraphChange {
  using Edges = std::vector<std::pair<RowRef, RowRef>>;
  Edges separate;
  Edges merged;
  /// Those that only one of the two has. All four lists ascend, and an edge counts once for both
  /// of its directions.
  Edges gained;
  Edges lost;
};
GraphChange graph_change(const DiagramScene& scene, const Progress& progress);

}  // namespace joinscope
