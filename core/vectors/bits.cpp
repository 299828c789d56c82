#include "core/vectors/bits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/support/error.hpp"
#include "core/vectors/disk_rows.hpp"
#include "core/vectors/row_store.hpp"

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
  if (set.element_type() == ElementType::kBits) return range;
  all_rows(set, [&](RowId /*row*/, std::span<const float> values) {
    for (const float value : values) {
      range = {std::min(range.least, value), std::max(range.most, value),
               range.whole && value == std::trunc(value)};
    }
    return true;
  });
  return range;
}

Matrix shifted_bytes(const Matrix& matrix, float shift) {
  if (shift == 0) return matrix.narrowed();
  RowStore store({ElementType::kUint8, matrix.dimension()}, matrix.rows(), "the bits");
  all_rows(matrix, [&](RowId /*row*/, std::span<const float> values) {
    std::ranges::transform(values, store.grow(1).begin(), [&](float value) {
      return static_cast<std::byte>(static_cast<int>(value + shift));
    });
    return true;
  });
  return store.finish();
}

VectorSet bits_of_bytes(const VectorSet& set, const ValueRange& range) {
  const float shift = range.least < 0 || set.source_type() == Scalar::kInt8 ? 128 : 0;
  if (!range.whole || range.least + shift < 0 || range.most + shift > 255) {
    throw Error(fmt::format(
        "{}: the Hamming distance needs bits, as 0 and 1 or packed into bytes, and it holds other "
        "numbers. numpy.packbits(rows > 0, axis=1) keeps their signs",
        set.info().title));
  }
  if (8 * set.dimension() > kMaxDimension)
    throw Error(fmt::format("{}: a row has at most {} bits", set.info().title, kMaxDimension));
  SetInfo info = set.info();
  info.image_width = info.image_height = 0;
  info.saved = {};
  return {shifted_bytes(set, shift)
              .read_as({ElementType::kBits, 8 * set.dimension()})
              .with_source_type(std::nullopt),
          std::move(info)};
}

}  // namespace

void pack_bits(std::vector<VectorSetPtr>& sets) {
  std::vector<ValueRange> ranges;
  std::size_t bits = 0;
  for (const VectorSetPtr& set : sets) {
    ranges.push_back(range_of_values(*set));
    bits = std::max(bits, set->dimension() * (ranges.back().is_bits() ? 1 : 8));
  }
  // Packed bytes may all be 0 or 1 by chance, which the length of the other sets' rows shows.
  for (std::size_t i = 0; i < sets.size(); ++i) {
    const VectorSet& set = *sets[i];
    if (set.element_type() == ElementType::kBits) continue;
    if (!ranges[i].is_bits() || 8 * set.dimension() == bits) {
      sets[i] = share(bits_of_bytes(set, ranges[i]));
    } else if (set.info().saved.library == Library::kNone &&
               set.element_type() == ElementType::kUint8) {
      sets[i] = share({set.as_type(ElementType::kBits).value_or(set), set.info()});
    }
  }
}

}  // namespace joinscope
