#include "core/join/model/trace.hpp"
#include "core/support/error.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

NodeRoles::NodeRoles(const Workload& workload, const Space& space) {
  const auto data = space.first_of(workload.data);
  if (!data) throw Error("the index was not built over this data");
  data_first_ = *data;
  data_rows_ = static_cast<NodeId>(workload.data->rows());
  if (const auto queries = space.first_of(workload.queries)) {
    query_first_ = *queries;
    query_rows_ = static_cast<NodeId>(workload.queries->rows());
  }
}

}  // namespace joinscope
