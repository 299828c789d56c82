#include "core/vectors/bits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

struct ValueRange {
  float least = 0;
  float most = 0;
  bool whole = true;

  [[nodiscard]] bool is_bits() const { return whole && least >= 0 && most <= 1; }
};

ValueRange range_of_values(const VectorSet& set) {
  ValueRange range;
  std::vector<float> room;
  for (std::size_t row = 0; row < set.rows(); ++row) {
    for (const float value : set.block(row, 1, room)) {
      range = {std::min(range.least, value), std::max(range.most, value),
               range.whole && value == std::trunc(value)};
    }
  }
  return range;
}

VectorSet unpacked_bits(const VectorSet& set, const ValueRange& range) {
  const float shift = range.least < 0 || set.source_type() == Scalar::kInt8 ? 128 : 0;
  if (!range.whole || range.least + shift < 0 || range.most + shift > 255) {
    throw Error(fmt::format(
        "{}: the Hamming distance needs bits, as 0 and 1 or packed into bytes, and it holds other "
        "numbers. numpy.packbits(rows > 0, axis=1) keeps their signs",
        set.info().title));
  }
  if (8 * set.dimension() > kMaxDimension)
    throw Error(fmt::format("{}: a row has at most {} bits", set.info().title, kMaxDimension));
  require_memory(8.0 * static_cast<double>(set.rows() * set.dimension()), "the unpacked bits");
  Buffer<std::uint8_t> bits;
  bits.reserve(8 * set.rows() * set.dimension());
  std::vector<float> room;
  for (std::size_t row = 0; row < set.rows(); ++row) {
    for (const float value : set.block(row, 1, room)) {
      for (unsigned bit = 8; bit-- > 0;)
        bits.push_back(static_cast<std::uint8_t>(static_cast<unsigned>(value + shift) >> bit & 1U));
    }
  }
  SetInfo info = set.info();
  info.image_width = info.image_height = 0;
  info.saved = {};
  return {8 * set.dimension(), std::move(bits), std::move(info)};
}

}  // namespace

void unpack_bits(std::vector<VectorSetPtr>& sets) {
  std::vector<ValueRange> ranges;
  std::size_t bits = 0;
  for (const VectorSetPtr& set : sets) {
    ranges.push_back(range_of_values(*set));
    bits = std::max(bits, set->dimension() * (ranges.back().is_bits() ? 1 : 8));
  }
  // Packed bytes may all be 0 or 1 by chance, which the length of the other sets' rows shows.
  for (std::size_t i = 0; i < sets.size(); ++i) {
    if (!ranges[i].is_bits() || 8 * sets[i]->dimension() == bits)
      sets[i] = share(unpacked_bits(*sets[i], ranges[i]));
  }
}

}  // namespace joinscope
