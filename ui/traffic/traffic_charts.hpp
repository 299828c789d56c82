#pragma once

#include "ui/render/chart_data.hpp"
#include "ui/traffic/traffic_layer.hpp"

namespace joinscope {

/// A bar of distances a query for each join, split by phase. `baseline` may be null.
Chart phase_chart(const Traffic& traffic, const Traffic* baseline);

/// The visits to the busiest rows, which is the work that queries repeat.
Chart rank_chart(const TrafficPicture& picture);

/// The sharing tree, coloured by what each query saved. A box's id is its query.
Chart sharing_chart(const Workload& workload, const std::vector<IcicleBox>& boxes);

/// The totals, ordering included. A change is quoted only for a join that reaches `target_recall`.
QString describe_traffic(const Traffic& traffic, const Traffic* baseline, double target_recall);

}  // namespace joinscope
