#pragma once

#include <string_view>

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// The mark may follow a user block, as in MATLAB's files.
bool looks_like_hdf5(std::string_view head);

/// One dataset, and the `distance` attribute of ann-benchmarks and VIBE.
Contents read_hdf5(Reading& reading);

}  // namespace joinscope
