#pragma once

#include <optional>

#include "core/graph/graph.hpp"
#include "core/vectors/metric.hpp"

namespace joinscope {

/// The metric that a graph's edges were chosen by, where they show that it is not `assumed`.
std::optional<Metric> other_metric_of_edges(const Graph& graph, const VectorSet& set,
                                            Metric assumed);

}  // namespace joinscope
