#pragma once

#include <filesystem>

#include "core/join/model/trace.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// One JSON object for each event, a line each. An empty path is standard output.
void write_trace(const std::filesystem::path& path, const Trace& trace, const Workload& workload);

}  // namespace joinscope
