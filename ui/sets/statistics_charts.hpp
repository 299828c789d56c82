#pragma once

#include <vector>

#include "core/api/experiments.hpp"
#include "ui/render/chart_data.hpp"

namespace joinscope {

struct CurvePoint {
  double threshold = 0;
  JoinEstimate estimate;
};

/// From the first pair to some hundreds a query, with a point where the exact head ends.
std::vector<CurvePoint> statistics_curve(const NnMapStatistics& statistics);

/// Both have a rule at `threshold` that can be dragged.
Chart matched_queries_chart(const NnMapStatistics& statistics, const std::vector<CurvePoint>& curve,
                            double threshold);
Chart join_size_chart(const NnMapStatistics& statistics, const std::vector<CurvePoint>& curve,
                      double threshold);

}  // namespace joinscope
