#pragma once

#include <string>
#include <string_view>

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// Notes a metric under any of its usual names: "euclidean", "angular", "ip", "hamming".
void note_metric(std::string_view name, FileFacts& facts);

/// Why a file that is meant for a metric which JoinScope lacks does not open, and what can be done.
std::string other_metric_advice(std::string_view metric);

}  // namespace joinscope
