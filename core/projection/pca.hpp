#pragma once

#include <string_view>
#include <vector>

#include "core/projection/projection.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/principal_axes.hpp"

namespace joinscope {

/// The rows of a map as nodes: the data, then the queries unless it is a self-join.
Space both_sides(const Workload& workload);

/// The first two coordinates of each row.
std::vector<Point2> along_axes(const VectorSet& set, const PrincipalAxes& axes,
                               const Progress& progress);

/// The map to show first: data of one or two dimensions as it is, and otherwise the first two
/// principal components of both sides together.
Projection pca_projection(const Workload& workload, const Progress& progress = {});

/// The places that two columns give the rows of `side`, which is called `name`. Throws Error if
/// their shape does not fit it.
std::vector<Point2> own_points(const VectorSet* coordinates, const VectorSet& side,
                               std::string_view name);

/// On a seeded sample of rows.
Distortion measure_distortion(const Workload& workload, const Projection& projection,
                              const Progress& progress = {});

}  // namespace joinscope
