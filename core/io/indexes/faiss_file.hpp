#pragma once

#include <string_view>

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// Any index that FAISS writes, read or not.
bool looks_like_faiss(std::string_view head);

/// Flat, HNSWFlat and NSGFlat, also inside an IDMap.
Contents read_faiss(Reading& reading);

}  // namespace joinscope
