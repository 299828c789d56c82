#pragma once

#include <string_view>

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// The format of MNIST and its kin.
bool looks_like_idx(std::string_view head);
Contents read_idx(Reading& reading);

/// A file of one axis, such as MNIST's class numbers.
std::vector<float> read_idx_list(ByteReader& in);

}  // namespace joinscope
