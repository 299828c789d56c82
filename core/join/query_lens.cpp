#include "core/join/query_lens.hpp"

#include <cmath>
#include <limits>

namespace joinscope {

QueryLens::QueryLens(const JoinInputs& inputs, RowId query, double threshold)
    : inputs_(&inputs),
      query_(query),
      threshold_(inputs.workload, threshold),
      space_(inputs.index ? inputs.index->space.under(inputs.workload.metric)
                          : inputs.workload.data_space()),
      roles_(inputs.workload, space_),
      own_node_(inputs.workload.self_join() ? roles_.data_node(query) : roles_.query_node(query)) {}

MeasuredNode QueryLens::measure(NodeId node) const {
  const Workload& workload = inputs_->workload;
  const float squared = space_.squared(workload.queries->row(query_), node);
  MeasuredNode measured{node, roles_.locate(node), plain_distance(workload.metric, squared)};
  if (measured.row.side != Side::kData) return measured;
  measured.in_range = threshold_.admits(squared, query_, measured.row.row);
  if (measured.in_range) {
    measured.distance = threshold_.reported(squared, query_, measured.row.row);
  } else if (measured.distance < threshold_.value()) {
    measured.distance = std::nextafter(static_cast<float>(threshold_.value()),
                                       std::numeric_limits<float>::infinity());
  }
  return measured;
}

}  // namespace joinscope
