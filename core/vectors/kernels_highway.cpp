// Highway includes this file again for each instruction set.
#include <algorithm>
#include <array>
#include <cstring>

#include "core/vectors/kernels_targets.hpp"

// The tile kernel keeps vectors in an array, which the sizeless ones of SVE do not allow.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/vectors/kernels_highway.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace joinscope::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <bool kProduct, class Tag>
HWY_INLINE auto add_terms(Tag tag, const float* a, const float* b, hn::Vec<Tag> sum) {
  if constexpr (kProduct) return hn::MulAdd(hn::LoadU(tag, a), hn::LoadU(tag, b), sum);
  const auto difference = hn::Sub(hn::LoadU(tag, a), hn::LoadU(tag, b));
  return hn::MulAdd(difference, difference, sum);
}

template <bool kProduct>
HWY_INLINE float float_distance(const float* a, const float* b, const std::byte* next,
                                std::size_t dimension) {
  const hn::ScalableTag<float> tag;
  constexpr std::size_t kLanes = hn::MaxLanes(tag);
  auto sum0 = hn::Zero(tag);
  auto sum1 = sum0;
  auto sum2 = sum0;
  auto sum3 = sum0;
  std::size_t axis = 0;
  for (; axis + 4 * kLanes <= dimension; axis += 4 * kLanes) {
#pragma GCC unroll 4
    for (std::size_t line = 0; line < 4 * kLanes; line += 16) {
      fetch_line(next + (axis + line) * sizeof(float));
    }
    sum0 = add_terms<kProduct>(tag, a + axis, b + axis, sum0);
    sum1 = add_terms<kProduct>(tag, a + axis + kLanes, b + axis + kLanes, sum1);
    sum2 = add_terms<kProduct>(tag, a + axis + 2 * kLanes, b + axis + 2 * kLanes, sum2);
    sum3 = add_terms<kProduct>(tag, a + axis + 3 * kLanes, b + axis + 3 * kLanes, sum3);
  }
  for (; axis + kLanes <= dimension; axis += kLanes) {
    fetch_line(next + axis * sizeof(float));
    sum0 = add_terms<kProduct>(tag, a + axis, b + axis, sum0);
  }
  fetch_line(next + dimension * sizeof(float) - 1);
  float sum = hn::GetLane(hn::SumOfLanes(tag, hn::Add(hn::Add(sum0, sum1), hn::Add(sum2, sum3))));
  for (; axis < dimension; ++axis)
    sum += kProduct ? a[axis] * b[axis] : (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return kProduct ? 1 - sum : sum;
}

/// The sum fits 32 unsigned bits up to the largest dimension.
HWY_INLINE float byte_distance(const std::uint8_t* a, const std::uint8_t* b, const std::byte* next,
                               std::size_t dimension) {
  std::uint32_t sum = 0;
  std::size_t axis = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::ScalableTag<std::int16_t> shorts;
  const hn::Rebind<std::uint8_t, decltype(shorts)> bytes;
  const hn::ScalableTag<std::int32_t> ints;
  const hn::ScalableTag<std::uint32_t> unsigned_ints;
  auto sum0 = hn::Zero(ints);
  auto sum1 = sum0;
  for (; axis + hn::Lanes(shorts) <= dimension; axis += hn::Lanes(shorts)) {
    fetch_line(next + axis);
    const auto difference = hn::Sub(hn::PromoteTo(shorts, hn::LoadU(bytes, a + axis)),
                                    hn::PromoteTo(shorts, hn::LoadU(bytes, b + axis)));
    sum0 = hn::ReorderWidenMulAccumulate(ints, difference, difference, sum0, sum1);
  }
  // In halves: GCC sums a whole AVX-512 vector as signed numbers, which could overflow.
  const hn::Half<decltype(unsigned_ints)> half;
  const auto lanes = hn::BitCast(unsigned_ints, hn::Add(sum0, sum1));
  sum = hn::GetLane(
      hn::SumOfLanes(half, hn::Add(hn::LowerHalf(half, lanes), hn::UpperHalf(half, lanes))));
#endif
  fetch_line(next + dimension - 1);
  for (; axis < dimension; ++axis) {
    sum += static_cast<std::uint32_t>((a[axis] - b[axis]) * (a[axis] - b[axis]));
  }
  return static_cast<float>(sum);
}

template <class T, bool kProduct = false>
void batch(const std::byte* query, const std::byte* const* rows, std::size_t count,
           std::size_t dimension, float* out) {
  const std::size_t ahead = fetch_first_rows(rows, count, dimension * sizeof(T));
  const auto* a = reinterpret_cast<const T*>(query);
  for (std::size_t i = 0; i < count; ++i) {
    const auto* b = reinterpret_cast<const T*>(rows[i]);
    const std::byte* next = row_to_fetch(rows, count, i, ahead);
    if constexpr (sizeof(T) == 1) {
      out[i] = byte_distance(a, b, next, dimension);
    } else {
      out[i] = float_distance<kProduct>(a, b, next, dimension);
    }
  }
}

template <class T, class Tag>
HWY_INLINE auto load_as_floats(Tag tag, const std::byte* numbers) {
  const auto stored = hn::LoadU(hn::Rebind<T, Tag>(), reinterpret_cast<const T*>(numbers));
  if constexpr (sizeof(T) == 1) {
    return hn::ConvertTo(tag, hn::PromoteTo(hn::RebindToSigned<Tag>(), stored));
  } else {
    return hn::PromoteTo(tag, stored);
  }
}

template <class T, bool kScaled>
void decode(const std::byte* row, std::size_t dimension, float* out) {
  const hn::ScalableTag<float> tag;
  constexpr std::size_t kLanes = hn::MaxLanes(tag);
  RowScale scale;
  if constexpr (kScaled) std::memcpy(&scale, row + dimension * sizeof(T), sizeof scale);
  const auto high = hn::Set(tag, scale.high);
  const auto low = hn::Set(tag, scale.low);
  // A row that is shorter than a vector goes through a padded copy.
  alignas(4) std::array<std::byte, kLanes * sizeof(T)> few_stored;
  std::array<float, kLanes> few;
  const bool is_short = dimension < kLanes;
  if (is_short) {
    few_stored.fill({});
    std::memcpy(few_stored.data(), row, dimension * sizeof(T));
    row = few_stored.data();
  }
  float* to = is_short ? few.data() : out;
  const std::size_t last = is_short ? 0 : dimension - kLanes;
  for (std::size_t next = 0; next < dimension; next += kLanes) {
    const std::size_t axis = next < last ? next : last;
    auto values = load_as_floats<T>(tag, row + axis * sizeof(T));
    if constexpr (kScaled) values = hn::MulAdd(values, high, hn::Mul(values, low));
    hn::StoreU(values, tag, to + axis);
  }
  if (is_short) std::memcpy(out, few.data(), dimension * sizeof(float));
}

void decode_floats(const std::byte* row, std::size_t dimension, float* out) {
  std::memcpy(out, row, dimension * sizeof(float));
}

/// Each row is decoded into the first cache, and measured there as floats are.
template <class T, bool kScaled, bool kProduct>
void decoded_batch(const std::byte* query, const std::byte* const* rows, std::size_t count,
                   std::size_t dimension, float* out) {
  const std::size_t row_bytes = dimension * sizeof(T) + sizeof(RowScale);
  const std::size_t ahead = fetch_first_rows(rows, count, row_bytes);
  float* a = room_for_floats(2 * round_up(dimension, 16));
  float* b = a + round_up(dimension, 16);
  decode<T, kScaled>(query, dimension, a);
  for (std::size_t i = 0; i < count; ++i) {
    fetch_row(row_to_fetch(rows, count, i, ahead), row_bytes);
    decode<T, kScaled>(rows[i], dimension, b);
    out[i] = float_distance<kProduct>(a, b, reinterpret_cast<const std::byte*>(b), dimension);
  }
}

template <class T>
void fill_decoded(Kernels& kernels, ElementType type) {
  kernels.slot(type) = {&decoded_batch<T, false, false>, &decoded_batch<T, false, true>,
                        &decode<T, false>};
  kernels.slot(type, true) = {&decoded_batch<T, true, false>, &decoded_batch<T, true, true>,
                              &decode<T, true>};
}

void decode_bits(const std::byte* row, std::size_t dimension, float* out) {
  static constexpr auto kSpread = [] {
    std::array<std::array<float, 8>, 256> spread{};
    for (unsigned at = 0; at < 8 * spread.size(); ++at)
      spread[at / 8][at % 8] = static_cast<float>(at / 8 >> (7 - at % 8) & 1U);
    return spread;
  }();
  std::size_t axis = 0;
  for (; axis + 8 <= dimension; axis += 8)
    std::memcpy(out + axis, kSpread[std::to_integer<std::size_t>(row[axis / 8])].data(), 32);
  for (; axis < dimension; ++axis)
    out[axis] = kSpread[std::to_integer<std::size_t>(row[axis / 8])][axis % 8];
}

void bits_batch(const std::byte* query, const std::byte* const* rows, std::size_t count,
                std::size_t dimension, float* out) {
  const std::size_t bytes = (dimension + 7) / 8;
  const std::size_t ahead = fetch_first_rows(rows, count, bytes);
  for (std::size_t i = 0; i < count; ++i) {
    fetch_row(row_to_fetch(rows, count, i, ahead), bytes);
    int differing = 0;
    std::size_t at = 0;
    for (std::array<std::uint64_t, 2> words{}; at + 8 <= bytes; at += 8) {
      std::memcpy(words.data(), query + at, 8);
      std::memcpy(&words[1], rows[i] + at, 8);
      differing += __builtin_popcountll(words[0] ^ words[1]);
    }
    for (; at < bytes; ++at)
      differing += __builtin_popcount(std::to_integer<unsigned>(query[at] ^ rows[i][at]));
    out[i] = static_cast<float>(differing);
  }
}

template <bool kMasks>
HWY_INLINE void float_tile(const Tile& tile, std::uint32_t* masks, float* gaps,
                           std::size_t stride) {
  const hn::CappedTag<float, kPanelRows / 2> tag;
  constexpr std::size_t kLanes = hn::MaxLanes(tag);
  // Two vectors of rows against as many queries as the registers hold.
  constexpr std::size_t kGroup = kLanes == 16 ? 8 : 4;
  const auto* queries = reinterpret_cast<const float*>(tile.queries);
  const auto* panel = reinterpret_cast<const float*>(tile.panel);
  const std::size_t width = tile.words;
  for (std::size_t first = 0; first < kTileQueries; first += kGroup) {
    for (std::size_t row = 0; row < kPanelRows; row += 2 * kLanes) {
      hn::Vec<decltype(tag)> sums[2 * kGroup];
#pragma GCC unroll 16
      for (auto& sum : sums) sum = hn::Zero(tag);
      for (std::size_t axis = 0; axis < width; ++axis) {
        const auto left = hn::LoadU(tag, panel + axis * kPanelRows + row);
        const auto right = hn::LoadU(tag, panel + axis * kPanelRows + row + kLanes);
#pragma GCC unroll 8
        for (std::size_t q = 0; q < kGroup; ++q) {
          const auto value = hn::Set(tag, queries[(first + q) * width + axis]);
          sums[2 * q] = hn::MulAdd(value, left, sums[2 * q]);
          sums[2 * q + 1] = hn::MulAdd(value, right, sums[2 * q + 1]);
        }
      }
#pragma GCC unroll 16
      for (std::size_t i = 0; i < 2 * kGroup; ++i) {
        const std::size_t q = first + i / 2;
        const std::size_t place = row + i % 2 * kLanes;
        const auto cut = hn::Add(hn::Set(tag, static_cast<const float*>(tile.query_cuts)[q]),
                                 hn::LoadU(tag, static_cast<const float*>(tile.row_cuts) + place));
        if constexpr (kMasks) {
          std::uint64_t bits = 0;
          hn::StoreMaskBits(tag, hn::Ge(sums[i], cut), reinterpret_cast<std::uint8_t*>(&bits));
          masks[q] |= static_cast<std::uint32_t>(bits << place);
        } else {
          hn::StoreU(hn::Sub(cut, sums[i]), tag, gaps + q * stride + place);
        }
      }
    }
  }
}

void float_masks(const Tile& tile, std::uint32_t* masks) {
  std::fill_n(masks, kTileQueries, 0);
  float_tile<true>(tile, masks, nullptr, 0);
}

void float_gaps(const Tile& tile, float* gaps, std::size_t stride) {
  float_tile<false>(tile, nullptr, gaps, stride);
}

template <class Tag>
HWY_INLINE std::size_t round_from(Tag tag, std::size_t axis, std::span<const float> values,
                                  const float* centre, float inverse, float largest,
                                  std::int8_t* codes, CodeSums& sums) {
  const hn::RebindToSigned<Tag> ints;
  const hn::Rebind<std::int8_t, Tag> bytes;
  const auto most = hn::Set(tag, largest);
  auto errors = hn::Zero(tag);
  auto lengths = errors;
  auto squares = hn::Zero(ints);
  auto sum = squares;
  for (; axis + hn::Lanes(tag) <= values.size(); axis += hn::Lanes(tag)) {
    const auto exact =
        hn::Mul(hn::Sub(hn::LoadU(tag, &values[axis]), hn::LoadU(tag, centre + axis)),
                hn::Set(tag, inverse));
    const auto code = hn::NearestInt(hn::Min(hn::Max(exact, hn::Neg(most)), most));
    const auto error = hn::Sub(exact, hn::ConvertTo(tag, code));
    errors = hn::MulAdd(error, error, errors);
    lengths = hn::MulAdd(exact, exact, lengths);
    squares = hn::Add(squares, hn::Mul(code, code));
    sum = hn::Add(sum, code);
    hn::StoreU(hn::DemoteTo(bytes, code), bytes, codes + axis);
  }
  sums.errors += hn::GetLane(hn::SumOfLanes(tag, errors));
  sums.lengths += hn::GetLane(hn::SumOfLanes(tag, lengths));
  sums.squares += hn::GetLane(hn::SumOfLanes(ints, squares));
  sums.sum += hn::GetLane(hn::SumOfLanes(ints, sum));
  return axis;
}

CodeSums round_to_codes(std::span<const float> values, const float* centre, float inverse,
                        float largest, std::int8_t* codes) {
  CodeSums sums;
  const std::size_t done =
      round_from(hn::ScalableTag<float>(), 0, values, centre, inverse, largest, codes, sums);
  round_from(hn::CappedTag<float, 1>(), done, values, centre, inverse, largest, codes, sums);
  return sums;
}

/// Each place takes the middle one of the key, itself and the place before. That is more work than
/// a search and a shift, but no step waits for another.
void keep_least(std::span<std::int64_t> list, std::span<const std::int64_t> offered) {
  const hn::CappedTag<std::int64_t, kKeyBlock> tag;
  constexpr std::size_t kLanes = hn::MaxLanes(tag);
  const auto turn = hn::IndicesFromVec(
      tag, hn::And(hn::Iota(tag, kLanes - 1), hn::Set(tag, std::int64_t{kLanes - 1})));
  const auto first_lane = hn::FirstN(tag, 1);
  for (const std::int64_t key : offered) {
    const auto keys = hn::Set(tag, key);
    auto earlier = hn::Set(tag, INT64_MIN);
    for (std::size_t first = 0; first < list.size(); first += kLanes) {
      const auto block = hn::LoadU(tag, &list[first]);
      const auto turned = hn::TableLookupLanes(block, turn);
      hn::StoreU(hn::Max(hn::IfThenElse(first_lane, earlier, turned), hn::Min(block, keys)), tag,
                 &list[first]);
      earlier = turned;
    }
  }
}

}  // namespace

void fill_kernels(Kernels& kernels) {
  kernels.slot(ElementType::kFloat32) = {&batch<float>, &batch<float, true>, &decode_floats};
  kernels.slot(ElementType::kUint8) = {&batch<std::uint8_t>, nullptr, &decode<std::uint8_t, false>};
  kernels.slot(ElementType::kBits) = {&bits_batch, nullptr, &decode_bits};
  fill_decoded<hwy::float16_t>(kernels, ElementType::kFloat16);
  fill_decoded<hwy::bfloat16_t>(kernels, ElementType::kBfloat16);
  fill_decoded<std::int8_t>(kernels, ElementType::kInt8);
  kernels.float_tile = {&float_masks, &float_gaps};
  kernels.round_to_codes = &round_to_codes;
  kernels.keep_least = &keep_least;
}

}  // namespace joinscope::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace joinscope {

HWY_EXPORT(fill_kernels);

std::vector<Kernels> highway_kernels() {
  std::vector<Kernels> all;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::ChosenTarget chosen;
    chosen.Update(target);
    all.push_back({.target = hwy::TargetName(target)});
    HWY_DISPATCH_TABLE(fill_kernels)[chosen.GetIndex()](all.back());
  }
  return all;
}

}  // namespace joinscope
#endif
