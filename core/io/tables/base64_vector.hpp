#pragma once

#include <string_view>
#include <vector>

namespace joinscope {

/// The vector that an embedding API sent as base64 of little-endian 32-bit floats. Empty unless
/// `key` is one that vectors have, and `text` decodes to likely numbers.
std::vector<double> base64_vector(std::string_view key, std::string_view text);

}  // namespace joinscope
