#pragma once

#include <cstdint>
#include <string_view>

#include "core/io/bytes/number_type.hpp"
#include "core/io/reader/reading.hpp"

/// The raw formats of the benchmarks. Neither family has a mark, so they are known by their sizes.
namespace joinscope {

/// .fvecs, .bvecs and .ivecs: each row is its dimension, then its numbers.
bool fits_vecs(std::string_view head, std::uint64_t size, Scalar scalar);
Contents read_vecs(Reading& reading, Scalar scalar);

/// .fbin, .u8bin and .i8bin: the rows and the dimension, then all numbers.
bool fits_bin(std::string_view head, std::uint64_t size, Scalar scalar);
Contents read_bin(Reading& reading, Scalar scalar);

}  // namespace joinscope
