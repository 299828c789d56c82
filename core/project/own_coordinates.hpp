#pragma once

#include <memory>
#include <string>

#include "core/projection/projection.hpp"

namespace joinscope {

/// A map from files of two columns, in any format that is read. `queries_file` is empty in a
/// self-join. Throws Error if they do not fit the workload.
std::shared_ptr<const Projection> read_own_coordinates(const Workload& workload,
                                                       const std::string& data_file,
                                                       const std::string& queries_file,
                                                       const Progress& progress = {});

}  // namespace joinscope
