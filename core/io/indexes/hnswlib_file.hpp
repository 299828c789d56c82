#pragma once

#include <string_view>

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// What hnswlib's saveIndex writes. Its own loader trusts the file, so this is a checked one.
bool looks_like_hnswlib(std::string_view head);
Contents read_hnswlib(Reading& reading);

}  // namespace joinscope
