#include "core/io/reader/raw_formats.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "core/support/error.hpp"
#include "core/vectors/vector_set.hpp"

namespace joinscope {
namespace {

struct RawFormat {
  std::string_view name;
  bool (*fits)(std::string_view head, std::uint64_t size, Scalar scalar);
  Scalar scalar;
};
constexpr std::array<RawFormat, 7> kRawFormats{{{"fvecs", fits_vecs, Scalar::kFloat32},
                                                {"ivecs", fits_vecs, Scalar::kInt32},
                                                {"bvecs", fits_vecs, Scalar::kUint8},
                                                {"fbin", fits_bin, Scalar::kFloat32},
                                                {"ibin", fits_bin, Scalar::kInt32},
                                                {"u8bin", fits_bin, Scalar::kUint8},
                                                {"i8bin", fits_bin, Scalar::kInt8}}};

/// Small integers, read as floats, would be subnormal or NaN.
bool holds_small_integers(std::string_view numbers) {
  bool any = false;
  for (std::size_t at = 0; at < numbers.size(); at += 4) {
    const std::uint32_t word = word_at(numbers, at);
    if (std::min(word, 0U - word) >= (1U << 22U)) return false;
    any = any || word != 0;
  }
  return any;
}

}  // namespace

std::uint32_t word_at(std::string_view head, std::size_t offset) {
  std::uint32_t word = 0;
  if (offset + 4 <= head.size()) std::memcpy(&word, head.data() + offset, 4);
  return word;
}

bool fits_vecs(std::string_view head, std::uint64_t size, Scalar scalar) {
  const std::uint32_t dimension = word_at(head, 0);
  const std::uint64_t record = 4 + dimension * size_of(scalar);
  if (dimension == 0 || dimension > kMaxDimension || size % record != 0) return false;
  for (std::uint64_t offset = record; offset + 4 <= head.size(); offset += record) {
    if (word_at(head, offset) != dimension) return false;
  }
  return true;
}

bool fits_bin(std::string_view head, std::uint64_t size, Scalar scalar) {
  const std::uint64_t dimension = word_at(head, 4);
  return dimension >= 1 && dimension <= kMaxDimension &&
         size == 8 + word_at(head, 0) * dimension * size_of(scalar);
}

bool is_raw_as_named(ByteReader& in, std::string_view extension) {
  return in.remaining() && std::ranges::any_of(kRawFormats, [&](const RawFormat& raw) {
           return extension.size() > 1 && extension.substr(1) == raw.name &&
                  raw.fits(in.peek(65536), *in.remaining(), raw.scalar);
         });
}

bool fits_a_raw_format(ByteReader& in) {
  return std::ranges::any_of(kRawFormats, [&](const RawFormat& raw) {
    return is_raw_as_named(in, "." + std::string(raw.name));
  });
}

std::string_view raw_format_by_size(ByteReader& in) {
  const auto size = in.remaining();
  const std::string_view head = in.peek(65536);
  for (const RawFormat& raw : kRawFormats) {
    if (!size || *size <= 8 || !raw.fits(head, *size, raw.scalar)) continue;
    // Any fbin file, cut at the right place, would pass for one row of fvecs.
    if (raw.fits == fits_vecs && *size == 4 + word_at(head, 0) * size_of(raw.scalar)) continue;
    if (raw.name == "u8bin") {
      throw Error(
          "it has one byte for each number that its header promises: it is cut short, or else a "
          "u8bin or i8bin file, which --format can say");
    }
    if (raw.name == "fvecs" && holds_small_integers(head.substr(4, 4UL * word_at(head, 0)))) {
      return "ivecs";
    }
    return raw.name == "fbin" && holds_small_integers(head.substr(8)) ? "ibin" : raw.name;
  }
  return {};
}

}  // namespace joinscope
