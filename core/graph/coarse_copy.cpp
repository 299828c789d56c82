#include "core/graph/coarse_copy.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstring>

#include "core/graph/partition.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/vectors/dot_products.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kLeastCoarseNodes = 4096;
/// Rows are padded to a multiple of this, so that no load of a kernel spans two cache lines.
constexpr std::size_t kCoarseUnit = 32;
/// Of so many nodes that are tried, an eighth may have a nearest that the copy does not resolve.
constexpr std::size_t kCoarseTrials = 48;

std::span<const float> floats_of(const Space& space, std::size_t node) {
  return {reinterpret_cast<const float*>(space.row(static_cast<NodeId>(node))), space.dimension()};
}

VectorSetPtr padded(const Space& space) {
  const std::size_t width = round_up(space.dimension(), kCoarseUnit);
  Buffer<std::uint8_t> bytes(space.size() * width, 0);
  for (NodeId node = 0; node < space.size(); ++node)
    std::memcpy(&bytes[node * width], space.row(node), space.dimension());
  return share(VectorSet(width, std::move(bytes)));
}

/// Each axis from its least value, all in the steps that the widest needs. Null if floats cannot.
VectorSetPtr rounded_to_bytes(const Space& space, const Progress& progress) {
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
  if (!std::isnormal(scale)) return nullptr;
  const std::size_t width = round_up(dimension, kCoarseUnit);
  Buffer<std::uint8_t> codes(space.size() * width, 0);
  const auto round_rows = [&](std::size_t begin, std::size_t end, int) {
    for (std::size_t node = begin; node < end; ++node) {
      const std::span<const float> row = floats_of(space, node);
      for (std::size_t axis = 0; axis < dimension; ++axis)
        codes[node * width + axis] =
            static_cast<std::uint8_t>(std::lrint((row[axis] - low[axis]) * scale));
    }
  };
  parallel_for(space.size(), 1024, round_rows, progress);
  return share(VectorSet(width, std::move(codes)));
}

}  // namespace

std::optional<CoarseCopy> CoarseCopy::of(const Space& space, const Progress& progress) {
  if (space.by_product() || space.size() < kLeastCoarseNodes || space.dimension() < kCoarseUnit ||
      space.size() * space.row_bytes() > available_memory())
    return std::nullopt;
  if (space.element_type() == ElementType::kUint8) return CoarseCopy(padded(space), 0);
  // Rounding adds a sixth of the dimension to every square, and noise of 0.8 times its root.
  const auto least = static_cast<float>(std::max<std::size_t>(space.dimension(), 1600));
  const VectorSetPtr codes = rounded_to_bytes(space, progress);
  if (!codes) return std::nullopt;
  CoarseCopy copy(codes, least);
  const std::vector<NodeId> all = all_nodes(space);
  const std::vector<NodeId> tried = Random(1).sample(space.size(), kCoarseTrials);
  std::atomic<std::size_t> blurred{0};
  const auto try_node = [&](std::size_t index, std::size_t /*end*/, int) {
    std::vector<float> squares(all.size());
    copy.space_.squared(codes->row(tried[index]), all, squares.data());
    squares[tried[index]] = HUGE_VALF;
    blurred += std::ranges::min(squares) < least ? 1 : 0;
  };
  parallel_for(tried.size(), 1, try_node, progress);
  if (blurred > kCoarseTrials / 8) return std::nullopt;
  return copy;
}

}  // namespace joinscope
