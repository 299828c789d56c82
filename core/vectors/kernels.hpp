#pragma once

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

/// A tile is kTileQueries queries against one panel of kPanelRows data rows.
inline constexpr std::size_t kTileQueries = 8;
inline constexpr std::size_t kPanelRows = 32;

/// The tile kernels set bit r of `masks[q]` where the dot product of query q and row r is at least
/// `query_cuts[q] + row_cuts[r]`.
///
/// Queries lie one after the other, `width` numbers each. A float panel holds its rows axis by
/// axis.
using FloatTileKernel = void (*)(const float* queries, const float* panel, std::size_t width,
                                 const float* query_cuts, const float* row_cuts,
                                 std::uint32_t* masks);
/// A code panel holds four axes of each row at a time; `width` is a multiple of four.
using CodeTileKernel = void (*)(const std::uint8_t* queries, const std::int8_t* panel,
                                std::size_t width, const std::int32_t* query_cuts,
                                const std::int32_t* row_cuts, std::uint32_t* masks);

/// The kernels for one instruction set.
struct Kernels {
  std::string target;
  DistanceKernel floats = nullptr;
  DistanceKernel bytes = nullptr;
  FloatTileKernel float_tile = nullptr;
  /// Null where the CPU has no 8-bit dot product.
  CodeTileKernel code_tile = nullptr;

  [[nodiscard]] DistanceKernel distance(ElementType type) const {
    return type == ElementType::kUint8 ? bytes : floats;
  }
};

/// Every set of kernels that this CPU can run, the fastest first.
std::span<const Kernels> supported_kernels();

inline const Kernels& best_kernels() {
  return supported_kernels().front();
}

}  // namespace joinscope
