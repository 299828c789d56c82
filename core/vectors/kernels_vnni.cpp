// Highway 1.0.3 has no 8-bit dot product, so these two kernels use the intrinsics.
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

#include <cstring>

#define JOINSCOPE_VNNI __attribute__((target("avx512f,avx512bw,avx512vnni")))

namespace joinscope {
namespace {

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

JOINSCOPE_VNNI inline std::uint32_t sum_of_lanes(__m512i lanes) {
  const __m256i half =
      _mm256_add_epi32(_mm512_castsi512_si256(lanes), _mm512_extracti64x4_epi64(lanes, 1));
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

JOINSCOPE_VNNI void vnni_code_tile(const std::uint8_t* queries, const std::int8_t* panel,
                                   std::size_t width, const std::int32_t* query_cuts,
                                   const std::int32_t* row_cuts, std::uint32_t* masks) {
  __m512i sums[2 * kTileQueries];
#pragma GCC unroll 16
  for (__m512i& sum : sums) sum = _mm512_setzero_si512();
  for (std::size_t axis = 0; axis < width; axis += 4) {
    const __m512i left = _mm512_loadu_si512(panel + axis * kPanelRows);
    const __m512i right = _mm512_loadu_si512(panel + axis * kPanelRows + 64);
#pragma GCC unroll 8
    for (std::size_t q = 0; q < kTileQueries; ++q) {
      std::int32_t four = 0;
      std::memcpy(&four, queries + q * width + axis, 4);
      const __m512i value = _mm512_set1_epi32(four);
      sums[2 * q] = _mm512_dpbusd_epi32(sums[2 * q], value, left);
      sums[2 * q + 1] = _mm512_dpbusd_epi32(sums[2 * q + 1], value, right);
    }
  }
#pragma GCC unroll 8
  for (std::size_t q = 0; q < kTileQueries; ++q) {
    const __m512i cut = _mm512_set1_epi32(query_cuts[q]);
    const std::uint32_t low =
        _mm512_cmpge_epi32_mask(sums[2 * q], _mm512_add_epi32(cut, _mm512_loadu_si512(row_cuts)));
    const std::uint32_t high = _mm512_cmpge_epi32_mask(
        sums[2 * q + 1], _mm512_add_epi32(cut, _mm512_loadu_si512(row_cuts + 16)));
    masks[q] = low | high << 16U;
  }
}

}  // namespace

std::optional<Kernels> vnni_kernels(const Kernels& base) {
  if (!__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512vnni")) {
    return std::nullopt;
  }
  return Kernels{base.target + "+VNNI", base.floats, &vnni_bytes, base.float_tile, &vnni_code_tile};
}

}  // namespace joinscope

#else

std::optional<joinscope::Kernels> joinscope::vnni_kernels(const Kernels& /*base*/) {
  return std::nullopt;
}

#endif
