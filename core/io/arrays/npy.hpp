#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/bytes/number_type.hpp"
#include "core/io/reader/matrix_builder.hpp"

namespace joinscope {

inline constexpr std::string_view kNpyMagic = "\x93NUMPY";

struct NpyHeader {
  /// NumPy's code for the type, such as "<f4"; empty for a structured one.
  std::string descr;
  bool fortran_order = false;
  std::vector<std::uint64_t> axes;

  /// Nothing unless it is a real number.
  [[nodiscard]] std::optional<NumberType> number_type() const;
};

NpyHeader read_npy_header(ByteReader& in);
/// The numbers that follow the header, into a matrix that it starts if there is none yet.
void append_npy(const Reading& reading, const NpyHeader& header,
                std::optional<MatrixBuilder>& matrix);
Contents read_npy(Reading& reading);

/// One entry of an array of NumPy's type U.
std::string utf8_of_ucs4(std::string_view stored, bool big_endian);

/// The start of a file of little-endian numbers in row order.
std::string npy_header(Scalar scalar, std::span<const std::uint64_t> axes);
std::string npy_header(std::string_view descr, std::span<const std::uint64_t> axes);

}  // namespace joinscope
