#pragma once

#include <QRectF>

#include "ui/render/cloud.hpp"
#include "ui/render/map_layer.hpp"
#include "ui/render/theme.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// All that a map's scenery depends on, as values that a job can take along.
struct SceneryInputs {
  CloudPtr cloud;
  Workload workload;
  MapLook look;
  /// A run on these rows, or null. Its marks are kept clear, and the cells that it probed are
  /// outlined, as is that of the `missed` row.
  QueryRunPtr run;
  RowId missed = kNoRow;
  /// The part of the plane that shows, and how much of it a pixel covers at a type scale of 1.
  QRectF seen;
  double pixel = 1;
  Colours colours;
  QColor miss_colour;
};

/// Contours, the names of regions or of single rows, thumbnails and probed cells, each as fine as
/// the zoom has room for. Any thread may call it.
MapLayer scenery_layer(const SceneryInputs& inputs, const Progress& progress);

}  // namespace joinscope
