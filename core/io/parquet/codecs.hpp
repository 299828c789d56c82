#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "core/support/memory.hpp"

namespace joinscope {

/// Makes `out` the `size` bytes of a page, by Parquet's number for the codec. A size that so few
/// bytes cannot have come from is refused before it is allocated.
void unpack_page(std::int64_t codec, std::string_view packed, std::size_t size, Buffer<char>& out);

}  // namespace joinscope
