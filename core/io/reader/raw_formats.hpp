#pragma once

#include <cstdint>
#include <string_view>

#include "core/io/bytes/byte_reader.hpp"
#include "core/io/bytes/number_type.hpp"

/// The benchmarks' formats have no mark, so they are known by their sizes.
namespace joinscope {

/// .fvecs and its kin: each row is its dimension, then its numbers.
bool fits_vecs(std::string_view head, std::uint64_t size, Scalar scalar);
/// .fbin and its kin: the rows and the dimension, then all numbers.
bool fits_bin(std::string_view head, std::uint64_t size, Scalar scalar);

/// Whether the extension names a raw format, and the file's size bears that out.
bool is_raw_as_named(ByteReader& in, std::string_view extension);

bool fits_a_raw_format(ByteReader& in);

/// For a raw file with a wrong extension or none. Empty if it is no raw file.
std::string_view raw_format_by_size(ByteReader& in);

/// The little-endian word at this offset, or 0 past the end.
std::uint32_t word_at(std::string_view head, std::size_t offset);

}  // namespace joinscope
