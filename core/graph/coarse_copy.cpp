#include "core/graph/coarse_copy.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstring>

#include "core/graph/partition.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kLeastCoarseNodes = 4096;
/// Rows are padded to a multiple of this, so that no load of a kernel spans two cache lines.
constexpr std::size_t kCoarseUnit = 64;
/// From here on, it pays to keep each row's length with it even if that takes more room.
constexpr std::size_t kLongRow = 192;
/// Of so many nodes that are tried, an eighth may have a nearest that the copy does not resolve.
constexpr std::size_t kCoarseTrials = 48;

std::span<const float> floats_of(const Space& space, std::size_t node) {
  thread_local std::vector<float> row;
  row.resize(space.dimension());
  space.copy_row(static_cast<NodeId>(node), row);
  return row;
}

/// `fill` writes a node's bytes.
template <class Fill>
Space byte_rows(const Space& space, const Fill& fill, const Progress& progress) {
  const bool has_gap = round_up(space.dimension(), kCoarseUnit) >= space.dimension() + 4;
  const DistanceKernel kernel =
      has_gap || space.dimension() >= kLongRow ? best_kernels().bytes_with_lengths : nullptr;
  const std::size_t width = round_up(space.dimension() + (kernel != nullptr ? 4 : 0), kCoarseUnit);
  Buffer<std::uint8_t> bytes(space.size() * width);
  const auto fill_rows = [&](std::size_t begin, std::size_t end, int) {
    for (auto node = static_cast<NodeId>(begin); node < end; ++node) {
      std::uint8_t* row = &bytes[node * width];
      fill(node, row);
      std::fill(row + space.dimension(), row + width, 0);
      if (kernel == nullptr) continue;
      std::uint32_t length = 0;
#pragma omp simd reduction(+ : length)
      for (std::size_t axis = 0; axis < width; ++axis)
        length += std::uint32_t{row[axis]} * row[axis];
      std::memcpy(row + width - 4, &length, 4);
    }
  };
  parallel_for(space.size(), 1024, fill_rows, progress);
  const Space rows({share(VectorSet(width, std::move(bytes)))});
  return kernel != nullptr ? rows.measured_by(kernel) : rows;
}

/// Each axis from its least value, all in the steps that the widest needs. None if floats cannot.
std::optional<Space> rounded_to_bytes(const Space& space, const Progress& progress) {
  const std::size_t dimension = space.dimension();
  std::vector<float> low(dimension, HUGE_VALF);
  std::vector<float> high(dimension, -HUGE_VALF);
  for (std::size_t node = 0; node < space.size(); ++node) {
    const float* row = floats_of(space, node).data();
#pragma omp simd
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      low[axis] = row[axis] < low[axis] ? row[axis] : low[axis];
      high[axis] = row[axis] > high[axis] ? row[axis] : high[axis];
    }
  }
  float widest = 0;
  for (std::size_t axis = 0; axis < dimension; ++axis)
    widest = std::max(widest, high[axis] - low[axis]);
  const float scale = 255 / widest;
  if (!std::isnormal(scale)) return std::nullopt;
  const auto round_row = [&](NodeId node, std::uint8_t* codes) {
    const std::span<const float> row = floats_of(space, node);
    for (std::size_t axis = 0; axis < dimension; ++axis)
      codes[axis] = static_cast<std::uint8_t>(std::lrint((row[axis] - low[axis]) * scale));
  };
  return byte_rows(space, round_row, progress);
}

}  // namespace

std::optional<CoarseCopy> CoarseCopy::of(const Space& space, const Progress& progress) {
  if (!space.has_true_metric() || space.element_type() == ElementType::kBits ||
      space.size() < kLeastCoarseNodes || space.dimension() < kCoarseUnit / 2 ||
      space.dimension() > kMaxDimension - kCoarseUnit ||
      space.size() * space.row_bytes() > available_memory())
    return std::nullopt;
  if (space.element_type() == ElementType::kUint8) {
    const auto copy_row = [&](NodeId node, std::uint8_t* bytes) {
      std::memcpy(bytes, space.row(node), space.dimension());
    };
    return CoarseCopy(byte_rows(space, copy_row, progress), 0);
  }
  // Rounding adds a sixth of the dimension to every square, and noise of 0.8 times its root.
  const auto least = static_cast<float>(std::max<std::size_t>(space.dimension(), 1600));
  const std::optional<Space> codes = rounded_to_bytes(space, progress);
  if (!codes) return std::nullopt;

  const std::vector<NodeId> all = all_nodes(space);
  const std::vector<NodeId> tried = Random(1).sample(space.size(), kCoarseTrials);
  std::atomic<std::size_t> blurred{0};
  const auto try_node = [&](std::size_t index, std::size_t /*end*/, int) {
    std::vector<float> squares(all.size());
    codes->squared(codes->row(tried[index]), all, squares.data());
    squares[tried[index]] = HUGE_VALF;
    blurred += std::ranges::min(squares) < least ? 1 : 0;
  };
  parallel_for(tried.size(), 1, try_node, progress);
  if (blurred > kCoarseTrials / 8) return std::nullopt;
  return CoarseCopy(*codes, least);
}

}  // namespace joinscope
