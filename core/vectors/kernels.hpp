#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// Squared distances from `query` to `count` rows. A pair gives the same bits wherever it stands
/// in a batch, and either way round.
using DistanceKernel = void (*)(const std::byte* query, const std::byte* const* rows,
                                std::size_t count, std::size_t dimension, float* out);

/// Writes a row's numbers as floats.
using DecodeKernel = void (*)(const std::byte* row, std::size_t dimension, float* out);

/// The kernels for rows of one form. Each gives what the kernel for floats gives for the decoded
/// rows, unless the numbers are unsigned bytes or bits, whose sums are exact.
struct RowKernels {
  DistanceKernel squares = nullptr;
  /// One less the dot product. Null for unsigned bytes and bits.
  DistanceKernel products = nullptr;
  DecodeKernel decode = nullptr;
};

/// A tile is kTileQueries queries against one panel of kPanelRows data rows.
inline constexpr std::size_t kTileQueries = 8;
inline constexpr std::size_t kPanelRows = 32;

/// A row is `words` words of four bytes: a float each, or four codes. Queries lie one after the
/// other, and a panel holds its rows word by word. A query's codes are signed, and a panel's are
/// not. There is a cut for each query and each row, a float or a 32-bit integer.
struct Tile {
  const std::byte* queries;
  const std::byte* panel;
  std::size_t words;
  const void* query_cuts;
  const void* row_cuts;
};

/// A pair's gap is the sum of its two cuts, less its dot product.
struct TileKernels {
  /// Sets bit r of `masks[q]` where the gap of query q and row r is not above zero.
  void (*masks)(const Tile& tile, std::uint32_t* masks) = nullptr;
  /// Writes it to `gaps[q * stride + r]`.
  void (*gaps)(const Tile& tile, float* gaps, std::size_t stride) = nullptr;
};

/// Of a row that was rounded to codes: the squared lengths of its error and of itself, both in
/// steps, and the sums of its squared codes and of its codes.
struct CodeSums {
  float errors = 0;
  float lengths = 0;
  std::int32_t squares = 0;
  std::int32_t sum = 0;
};
/// A code is (value - centre) * inverse, rounded and cut to `largest` either way.
using RoundKernel = CodeSums (*)(std::span<const float> values, const float* centre, float inverse,
                                 float largest, std::int8_t* codes);

inline constexpr std::size_t kKeyBlock = 8;
/// Leaves in `list` the least of what it holds and of `offered`. It ascends, and its length is a
/// multiple of kKeyBlock.
using KeepLeastKernel = void (*)(std::span<std::int64_t> list,
                                 std::span<const std::int64_t> offered);

/// The kernels for one instruction set.
struct Kernels {
  std::string target;
  /// By element type, and then by whether the rows are scaled.
  std::array<std::array<RowKernels, 2>, kElementTypes> rows;
  /// Where it beats the usual kernel: for rows of a multiple of 64 bytes, whose last four are no
  /// part of the vector and hold its squared length.
  DistanceKernel bytes_with_lengths = nullptr;
  TileKernels float_tile;
  /// Only where the CPU multiplies bytes, of which a code may use `code_bits`. `words` is even.
  TileKernels code_tile;
  unsigned code_bits = 0;
  RoundKernel round_to_codes = nullptr;
  KeepLeastKernel keep_least = nullptr;

  [[nodiscard]] const RowKernels& of(const RowForm& form) const {
    return rows[static_cast<std::size_t>(form.type)][form.scaled ? 1 : 0];
  }
  RowKernels& slot(ElementType type, bool scaled = false) {
    return rows[static_cast<std::size_t>(type)][scaled ? 1 : 0];
  }
};

/// Every set of kernels that this CPU can run, the fastest first. $JOINSCOPE_KERNELS, such as
/// "AVX2", names the first to take.
std::span<const Kernels> supported_kernels();

inline const Kernels& best_kernels() {
  return supported_kernels().front();
}

}  // namespace joinscope
