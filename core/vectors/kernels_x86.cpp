// Highway 1.0.3 has no 8-bit dot product, so these kernels use the intrinsics.
#include "core/vectors/kernels_targets.hpp"

#if defined(__x86_64__)
// GCC 12 takes the intrinsics' deliberately undefined operands for mistakes (its bug 105593).
#pragma GCC diagnostic push
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#define JOINSCOPE_AVX2 __attribute__((target("avx2")))
#define JOINSCOPE_VNNI __attribute__((target("avx512f,avx512bw,avx512vnni")))

namespace joinscope {
namespace {

inline std::int32_t word_at(const void* words, std::size_t place) {
  std::int32_t word = 0;
  std::memcpy(&word, static_cast<const std::byte*>(words) + 4 * place, 4);
  return word;
}

inline std::uint32_t length_in(const std::byte* row, std::size_t dimension) {
  return static_cast<std::uint32_t>(word_at(row, dimension / 4 - 1));
}

/// The product takes one unsigned and one signed byte, and a gap can reach 255. So it is given
/// gap * (gap - 128), and the sum of the gaps makes up for the rest.
JOINSCOPE_VNNI inline void add_byte_squares(__m512i a, __m512i b, __m512i& products,
                                            __m512i& gaps) {
  const __m512i gap = _mm512_sub_epi8(_mm512_max_epu8(a, b), _mm512_min_epu8(a, b));
  products = _mm512_dpbusd_epi32(products, gap, _mm512_xor_si512(gap, _mm512_set1_epi8(-128)));
  gaps = _mm512_add_epi32(gaps, _mm512_sad_epu8(a, b));
}

/// Left to itself, GCC reads the bytes again for each instruction that uses them.
JOINSCOPE_VNNI inline __m512i load_once(const std::byte* bytes) {
  __m512i loaded = _mm512_loadu_si512(bytes);
  asm("" : "+v"(loaded));
  return loaded;
}

/// Of four sums, each over its lanes.
JOINSCOPE_AVX2 inline std::array<std::uint32_t, 4> totals_of(const __m256i* sums) {
  const __m256i halves =
      _mm256_hadd_epi32(_mm256_hadd_epi32(sums[0], sums[1]), _mm256_hadd_epi32(sums[2], sums[3]));
  return std::bit_cast<std::array<std::uint32_t, 4>>(
      _mm_add_epi32(_mm256_castsi256_si128(halves), _mm256_extracti128_si256(halves, 1)));
}

JOINSCOPE_VNNI inline __m256i sum_of_halves(__m512i lanes) {
  return _mm256_add_epi32(_mm512_castsi512_si256(lanes), _mm512_extracti64x4_epi64(lanes, 1));
}

JOINSCOPE_VNNI inline std::uint32_t sum_of_lanes(__m512i lanes) {
  const __m256i half = sum_of_halves(lanes);
  __m128i sum = _mm_add_epi32(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1));
  sum = _mm_add_epi32(sum, _mm_shuffle_epi32(sum, 0x4E));
  return static_cast<std::uint32_t>(_mm_cvtsi128_si32(_mm_add_epi32(sum, _mm_srli_epi64(sum, 32))));
}

/// Rows `first` to `first + kRows` of a batch at once, so that their sums do not wait on each
/// other.
template <std::size_t kRows>
JOINSCOPE_VNNI inline void byte_group(const std::byte* query,
                                      std::span<const std::byte* const> rows, std::size_t first,
                                      std::size_t ahead, std::size_t dimension, float* out) {
  __m512i products[kRows];
  __m512i gaps[kRows];
  const std::byte* next[kRows];
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kRows; ++i) {
    products[i] = gaps[i] = _mm512_setzero_si512();
    next[i] = row_to_fetch(rows.data(), rows.size(), first + i, ahead);
  }
  const std::size_t whole = dimension / 64 * 64;
  for (std::size_t axis = 0; axis < whole; axis += 64) {
    const __m512i a = load_once(query + axis);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kRows; ++i) {
      fetch_line(next[i] + axis);
      add_byte_squares(a, load_once(rows[first + i] + axis), products[i], gaps[i]);
    }
  }
  // The rest of a row is read with the bytes before it, masked out. A load that reached past the
  // row would wait for a cache line that nobody fetched.
  const std::size_t last = whole == 0 ? 0 : dimension - 64;
  const __mmask64 tail = ((std::uint64_t{1} << (dimension - whole)) - 1) << (whole - last) % 64;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kRows; ++i) {
    if (tail != 0) {
      fetch_line(next[i] + whole);
      fetch_line(next[i] + dimension - 1);
      add_byte_squares(_mm512_maskz_loadu_epi8(tail, query + last),
                       _mm512_maskz_loadu_epi8(tail, rows[first + i] + last), products[i], gaps[i]);
    }
    out[first + i] = static_cast<float>(
        sum_of_lanes(_mm512_add_epi32(products[i], _mm512_slli_epi32(gaps[i], 7))));
  }
}

JOINSCOPE_VNNI void vnni_bytes(const std::byte* query, const std::byte* const* rows,
                               std::size_t count, std::size_t dimension, float* out) {
  const std::size_t ahead = fetch_first_rows(rows, count, dimension);
  std::size_t first = 0;
  for (; first + 4 <= count; first += 4)
    byte_group<4>(query, {rows, count}, first, ahead, dimension, out);
  for (; first < count; ++first) byte_group<1>(query, {rows, count}, first, ahead, dimension, out);
}

/// Four rows at once. The product takes one signed byte, so a row's go in less 128, and the sum of
/// the query's makes up for that.
JOINSCOPE_VNNI void vnni_bytes_with_lengths(const std::byte* query, const std::byte* const* rows,
                                            std::size_t count, std::size_t dimension, float* out) {
  const std::size_t last = dimension - 64;
  const __m512i zero = _mm512_setzero_si512();
  const __m512i flip = _mm512_set1_epi8(-128);
  const __m512i end = _mm512_maskz_loadu_epi32(0x7FFF, query + last);
  __m512i bytes = _mm512_sad_epu8(end, zero);
  for (std::size_t axis = 0; axis < last; axis += 64)
    bytes = _mm512_add_epi32(bytes, _mm512_sad_epu8(_mm512_loadu_si512(query + axis), zero));
  const std::uint32_t own = length_in(query, dimension) - 256 * sum_of_lanes(bytes);
  for (std::size_t first = 0; first < count; first += 4) {
    const std::byte* row[4];
    const std::byte* next[4];
    __m512i sums[4];
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i) {
      row[i] = rows[std::min(first + i, count - 1)];
      next[i] = rows[std::min(first + i + 4, count - 1)];
      __builtin_prefetch(next[i] + last);
      sums[i] =
          _mm512_dpbusd_epi32(zero, end, _mm512_xor_si512(_mm512_loadu_si512(row[i] + last), flip));
    }
    for (std::size_t axis = 0; axis < last; axis += 64) {
      bytes = load_once(query + axis);
#pragma GCC unroll 4
      for (std::size_t i = 0; i < 4; ++i) {
        __builtin_prefetch(next[i] + axis);
        sums[i] = _mm512_dpbusd_epi32(sums[i], bytes,
                                      _mm512_xor_si512(_mm512_loadu_si512(row[i] + axis), flip));
      }
    }
    const __m256i halves[]{sum_of_halves(sums[0]), sum_of_halves(sums[1]), sum_of_halves(sums[2]),
                           sum_of_halves(sums[3])};
    const std::array<std::uint32_t, 4> products = totals_of(halves);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i)
      out[std::min(first + i, count - 1)] =
          static_cast<float>(own + length_in(row[i], dimension) - 2 * products[i]);
  }
}

JOINSCOPE_VNNI inline void vnni_products(const Tile& tile, __m512i* sums) {
#pragma GCC unroll 16
  for (std::size_t i = 0; i < 2 * kTileQueries; ++i) sums[i] = _mm512_setzero_si512();
  for (std::size_t word = 0; word < tile.words; ++word) {
    const __m512i left = _mm512_loadu_si512(tile.panel + 4 * word * kPanelRows);
    const __m512i right = _mm512_loadu_si512(tile.panel + 4 * word * kPanelRows + 64);
#pragma GCC unroll 8
    for (std::size_t q = 0; q < kTileQueries; ++q) {
      const __m512i value = _mm512_set1_epi32(word_at(tile.queries, q * tile.words + word));
      sums[2 * q] = _mm512_dpbusd_epi32(sums[2 * q], left, value);
      sums[2 * q + 1] = _mm512_dpbusd_epi32(sums[2 * q + 1], right, value);
    }
  }
}

/// Of query `i / 2` and one half of the panel.
JOINSCOPE_VNNI inline __m512i vnni_cuts(const Tile& tile, std::size_t i) {
  return _mm512_add_epi32(_mm512_set1_epi32(word_at(tile.query_cuts, i / 2)),
                          _mm512_loadu_si512(static_cast<const __m512i*>(tile.row_cuts) + i % 2));
}

JOINSCOPE_VNNI void vnni_masks(const Tile& tile, std::uint32_t* masks) {
  __m512i sums[2 * kTileQueries];
  vnni_products(tile, sums);
#pragma GCC unroll 8
  for (std::size_t q = 0; q < kTileQueries; ++q) {
    const std::uint32_t low = _mm512_cmpge_epi32_mask(sums[2 * q], vnni_cuts(tile, 2 * q));
    const std::uint32_t high = _mm512_cmpge_epi32_mask(sums[2 * q + 1], vnni_cuts(tile, 2 * q + 1));
    masks[q] = low | high << 16U;
  }
}

JOINSCOPE_VNNI void vnni_gaps(const Tile& tile, float* gaps, std::size_t stride) {
  __m512i sums[2 * kTileQueries];
  vnni_products(tile, sums);
#pragma GCC unroll 16
  for (std::size_t i = 0; i < 2 * kTileQueries; ++i) {
    _mm512_storeu_ps(
        gaps + i / 2 * stride + i % 2 * 16,
        _mm512_sub_ps(_mm512_cvtepi32_ps(vnni_cuts(tile, i)), _mm512_cvtepi32_ps(sums[i])));
  }
}

JOINSCOPE_AVX2 inline __m256i load_eight(const void* words, std::size_t first) {
  return _mm256_loadu_si256(
      reinterpret_cast<const __m256i*>(static_cast<const std::int32_t*>(words) + first));
}

/// Adds the squares of the gaps of 32 bytes to `sum`.
JOINSCOPE_AVX2 inline __m256i add_gap_squares(__m256i gaps, __m256i sum) {
  const __m256i even = _mm256_and_si256(gaps, _mm256_set1_epi16(0xFF));
  const __m256i odd = _mm256_srli_epi16(gaps, 8);
  return _mm256_add_epi32(
      sum, _mm256_add_epi32(_mm256_madd_epi16(even, even), _mm256_madd_epi16(odd, odd)));
}

JOINSCOPE_AVX2 inline __m256i byte_gaps(__m256i a, const std::byte* bytes) {
  __m256i b = load_eight(bytes, 0);
  asm("" : "+x"(b));  // or GCC reads it twice
  return _mm256_sub_epi8(_mm256_max_epu8(a, b), _mm256_min_epu8(a, b));
}

/// Rows `first` to `first + kRows` of a batch, which share the query's loads and the sum over the
/// lanes.
template <std::size_t kRows>
JOINSCOPE_AVX2 inline void avx2_byte_group(const std::byte* query,
                                           std::span<const std::byte* const> rows,
                                           std::size_t first, std::size_t ahead,
                                           std::size_t dimension, float* out) {
  static constexpr std::array<std::int32_t, 16> kLastBytes{0,  0,  0,  0,  0,  0,  0,  0,
                                                           -1, -1, -1, -1, -1, -1, -1, -1};
  const std::byte* const* row = &rows[first];
  const std::byte* next[kRows];
  __m256i sums[4]{};
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kRows; ++i)
    next[i] = row_to_fetch(rows.data(), rows.size(), first + i, ahead);
  std::size_t axis = 0;
  for (; axis + 64 <= dimension; axis += 64) {
    const __m256i a = load_eight(query + axis, 0);
    const __m256i b = load_eight(query + axis, 8);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kRows; ++i) {
      fetch_line(next[i] + axis);
      sums[i] = add_gap_squares(byte_gaps(a, row[i] + axis), sums[i]);
      sums[i] = add_gap_squares(byte_gaps(b, row[i] + axis + 32), sums[i]);
    }
  }
  for (; axis < dimension; axis += 32) {
    // The end of a row is read with the bytes before it, masked out.
    const std::size_t fresh = std::min<std::size_t>(32, dimension - axis);
    const std::size_t from = axis + fresh - 32;
    const __m256i mask =
        load_eight(reinterpret_cast<const std::byte*>(kLastBytes.data()) + fresh, 0);
    const __m256i a = load_eight(query + from, 0);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kRows; ++i) {
      fetch_line(next[i] + from + 31);
      sums[i] = add_gap_squares(_mm256_and_si256(byte_gaps(a, row[i] + from), mask), sums[i]);
    }
  }
  const std::array<std::uint32_t, 4> totals = totals_of(sums);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kRows; ++i) out[first + i] = static_cast<float>(totals[i]);
}

JOINSCOPE_AVX2 void avx2_bytes(const std::byte* query, const std::byte* const* rows,
                               std::size_t count, std::size_t dimension, float* out) {
  if (dimension < 32) {
    static const DistanceKernel short_rows =
        highway_kernels().front().slot(ElementType::kUint8).squares;
    return short_rows(query, rows, count, dimension, out);
  }
  const std::size_t ahead = fetch_first_rows(rows, count, dimension);
  std::size_t first = 0;
  for (; first + 4 <= count; first += 4)
    avx2_byte_group<4>(query, {rows, count}, first, ahead, dimension, out);
  for (; first < count; ++first)
    avx2_byte_group<1>(query, {rows, count}, first, ahead, dimension, out);
}

/// Adds the products of 32 or 64 bytes of the query, from `axis` on, to each row's sum. The product
/// of bytes would overflow 16 bits, so the query's go in as two halves.
template <std::size_t kRows, std::size_t kLoads>
[[gnu::always_inline]] JOINSCOPE_AVX2 inline void add_byte_products(const __m256i* query,
                                                                    const std::byte* const* rows,
                                                                    std::size_t axis,
                                                                    __m256i* sums) {
  __m256i low[kLoads];
  __m256i high[kLoads];
#pragma GCC unroll 2
  for (std::size_t load = 0; load < kLoads; ++load) {
    low[load] = _mm256_and_si256(query[load], _mm256_set1_epi8(15));
    high[load] = _mm256_srli_epi16(_mm256_xor_si256(query[load], low[load]), 4);
  }
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kRows; ++i) {
    __m256i lows = _mm256_setzero_si256();
    __m256i highs = lows;
#pragma GCC unroll 2
    for (std::size_t load = 0; load < kLoads; ++load) {
      const __m256i bytes = load_eight(rows[i] + axis, 8 * load);
      lows = _mm256_add_epi16(lows, _mm256_maddubs_epi16(bytes, low[load]));
      highs = _mm256_add_epi16(highs, _mm256_maddubs_epi16(bytes, high[load]));
    }
    sums[i] = _mm256_add_epi32(sums[i],
                               _mm256_add_epi32(_mm256_madd_epi16(lows, _mm256_set1_epi16(1)),
                                                _mm256_madd_epi16(highs, _mm256_set1_epi16(16))));
  }
}

template <std::size_t kRows>
JOINSCOPE_AVX2 inline void avx2_length_group(const std::byte* query,
                                             std::span<const std::byte* const> rows,
                                             std::size_t first, std::size_t ahead,
                                             std::size_t dimension, float* out) {
  const std::byte* const* row = &rows[first];
  const std::byte* next[kRows];
  __m256i sums[4]{};
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kRows; ++i)
    next[i] = row_to_fetch(rows.data(), rows.size(), first + i, ahead);
  std::size_t axis = 0;
  for (; axis + 64 < dimension; axis += 64) {
#pragma GCC unroll 4
    for (const std::byte* later : next) fetch_line(later + axis);
    const __m256i bytes[]{load_eight(query + axis, 0), load_eight(query + axis, 8)};
    add_byte_products<kRows, 2>(bytes, row, axis, sums);
  }
  for (; axis < dimension; axis += 32) {
#pragma GCC unroll 4
    for (const std::byte* later : next) fetch_line(later + axis);
    __m256i bytes = load_eight(query + axis, 0);
    if (axis + 32 == dimension) bytes = _mm256_blend_epi32(bytes, _mm256_setzero_si256(), 0x80);
    add_byte_products<kRows, 1>(&bytes, row, axis, sums);
  }
  const std::array<std::uint32_t, 4> products = totals_of(sums);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kRows; ++i)
    out[first + i] = static_cast<float>(length_in(query, dimension) + length_in(row[i], dimension) -
                                        2 * products[i]);
}

JOINSCOPE_AVX2 void avx2_bytes_with_lengths(const std::byte* query, const std::byte* const* rows,
                                            std::size_t count, std::size_t dimension, float* out) {
  const std::size_t ahead = fetch_first_rows(rows, count, dimension);
  std::size_t first = 0;
  for (; first + 4 <= count; first += 4)
    avx2_length_group<4>(query, {rows, count}, first, ahead, dimension, out);
  for (; first < count; ++first)
    avx2_length_group<1>(query, {rows, count}, first, ahead, dimension, out);
}

/// All queries against eight rows from `row` on. Four products of 7-bit codes fit 16 bits, so two
/// words are widened at once.
[[gnu::always_inline]] JOINSCOPE_AVX2 inline void avx2_products(const Tile& tile, std::size_t row,
                                                                __m256i* sums) {
  const __m256i ones = _mm256_set1_epi16(1);
#pragma GCC unroll 8
  for (std::size_t q = 0; q < kTileQueries; ++q) sums[q] = _mm256_setzero_si256();
  for (std::size_t word = 0; word < tile.words; word += 2) {
    const __m256i first = load_eight(tile.panel, word * kPanelRows + row);
    const __m256i second = load_eight(tile.panel, (word + 1) * kPanelRows + row);
#pragma GCC unroll 8
    for (std::size_t q = 0; q < kTileQueries; ++q) {
      const std::size_t at = q * tile.words + word;
      const __m256i both = _mm256_add_epi16(
          _mm256_maddubs_epi16(first, _mm256_set1_epi32(word_at(tile.queries, at))),
          _mm256_maddubs_epi16(second, _mm256_set1_epi32(word_at(tile.queries, at + 1))));
      __m256i sum = _mm256_add_epi32(sums[q], _mm256_madd_epi16(both, ones));
      // Or GCC starts on all queries at once, and runs out of registers.
      asm volatile("" : "+x"(sum));
      sums[q] = sum;
    }
  }
}

template <bool kMasks>
JOINSCOPE_AVX2 inline void avx2_tile(const Tile tile, std::uint32_t* masks, float* gaps,
                                     std::size_t stride) {
  for (std::size_t row = 0; row < kPanelRows; row += 8) {
    __m256i sums[kTileQueries];
    avx2_products(tile, row, sums);
    const __m256i row_cuts = load_eight(tile.row_cuts, row);
#pragma GCC unroll 8
    for (std::size_t q = 0; q < kTileQueries; ++q) {
      const __m256i cut =
          _mm256_add_epi32(_mm256_set1_epi32(word_at(tile.query_cuts, q)), row_cuts);
      if constexpr (kMasks) {
        const int stopped =
            _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(cut, sums[q])));
        reinterpret_cast<std::uint8_t*>(masks + q)[row / 8] = static_cast<std::uint8_t>(~stopped);
      } else {
        _mm256_storeu_ps(gaps + q * stride + row,
                         _mm256_sub_ps(_mm256_cvtepi32_ps(cut), _mm256_cvtepi32_ps(sums[q])));
      }
    }
  }
}

JOINSCOPE_AVX2 void avx2_masks(const Tile& tile, std::uint32_t* masks) {
  avx2_tile<true>(tile, masks, nullptr, 0);
}

JOINSCOPE_AVX2 void avx2_gaps(const Tile& tile, float* gaps, std::size_t stride) {
  avx2_tile<false>(tile, nullptr, gaps, stride);
}

}  // namespace

void add_x86_kernels(std::vector<Kernels>& all) {
  for (Kernels& kernels : all) {
    if (!kernels.target.starts_with("AVX")) continue;
    kernels.code_tile = {&avx2_masks, &avx2_gaps};
    kernels.code_bits = 7;
    if (kernels.target != "AVX2") continue;
    kernels.slot(ElementType::kUint8).squares = &avx2_bytes;
    kernels.bytes_with_lengths = &avx2_bytes_with_lengths;
  }
  if (!__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512vnni")) return;
  Kernels vnni = all.front();
  vnni.target += "+VNNI";
  vnni.slot(ElementType::kUint8).squares = &vnni_bytes;
  vnni.bytes_with_lengths = &vnni_bytes_with_lengths;
  vnni.code_tile = {&vnni_masks, &vnni_gaps};
  vnni.code_bits = 8;
  all.insert(all.begin(), std::move(vnni));
}

}  // namespace joinscope

#else

void joinscope::add_x86_kernels(std::vector<Kernels>& /*all*/) {}

#endif
