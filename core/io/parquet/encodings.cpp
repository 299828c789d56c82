#include "core/io/parquet/encodings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "core/support/error.hpp"
#include "core/support/memory.hpp"

namespace joinscope {
namespace {

std::uint64_t take_varint(std::string_view& bytes) {
  std::uint64_t value = 0;
  for (unsigned shift = 0; shift < 64; shift += 7) {
    const auto byte = static_cast<unsigned char>(take_bytes(bytes, 1)[0]);
    value |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return value;
  }
  refuse_page();
}

std::uint64_t take_zigzag(std::string_view& bytes) {
  const std::uint64_t value = take_varint(bytes);
  return value >> 1U ^ (0 - (value & 1U));
}

/// Number `index` among numbers of up to 64 bits each.
std::uint64_t packed_number(std::string_view bytes, std::uint64_t index, unsigned bits) {
  if (bits == 0) return 0;
  const std::uint64_t first = index * bits / 8;
  const unsigned shift = index * bits % 8;
  if ((index + 1) * bits > 8 * bytes.size()) refuse_page();
  std::uint64_t word = 0;
  if (first + 8 <= bytes.size()) {
    std::memcpy(&word, bytes.data() + first, 8);
  } else {
    std::memcpy(&word, bytes.data() + first, bytes.size() - first);
  }
  word >>= shift;
  if (shift + bits > 64)
    word |= std::uint64_t{static_cast<unsigned char>(bytes[first + 8])} << (64 - shift);
  return bits == 64 ? word : word & ((std::uint64_t{1} << bits) - 1);
}

std::vector<std::uint64_t> take_deltas(std::string_view& bytes, std::size_t most) {
  const std::uint64_t block = take_varint(bytes);
  const std::uint64_t parts = take_varint(bytes);
  const std::uint64_t count = take_varint(bytes);
  if (parts == 0 || block > (1U << 20U) || block < parts || count > most) refuse_page();
  require_memory(16.0 * static_cast<double>(count), "unpacking a page");
  std::vector<std::uint64_t> values{take_zigzag(bytes)};
  while (values.size() < count) {
    const std::uint64_t least = take_zigzag(bytes);
    for (const char width : take_bytes(bytes, parts)) {
      const auto bits = static_cast<unsigned char>(width);
      if (values.size() == count) break;
      if (bits > 64) refuse_page();
      const std::string_view part =
          take_bytes(bytes, std::min(bytes.size(), block / parts * bits / 8));
      for (std::uint64_t i = 0; i < block / parts && values.size() < count; ++i) {
        values.push_back(values.back() + least + packed_number(part, i, bits));
      }
    }
  }
  values.resize(count);
  return values;
}

/// Each text may start with so many bytes of the one before.
std::string plain_texts(std::string_view bytes, std::span<const std::uint64_t> shared,
                        std::size_t width, std::size_t most) {
  std::string plain;
  std::string text;
  std::size_t index = 0;
  double total = 0;
  for (const std::uint64_t count : shared) total += static_cast<std::uint32_t>(count);
  require_memory(2 * total, "unpacking a page");
  for (const std::uint64_t length : take_deltas(bytes, most)) {
    const std::size_t kept =
        index < shared.size() ? static_cast<std::uint32_t>(shared[index++]) : 0;
    if (kept > text.size()) refuse_page();
    text.resize(kept);
    text += take_bytes(bytes, static_cast<std::uint32_t>(length));
    const auto size = static_cast<std::uint32_t>(text.size());
    if (width == 0) plain.append(reinterpret_cast<const char*>(&size), 4);
    plain += text;
  }
  return plain;
}

}  // namespace

void refuse_page() {
  throw Error("it is damaged: a page does not hold the values that its header promises");
}

std::string_view take_counted(std::string_view& bytes) {
  std::uint32_t length = 0;
  std::memcpy(&length, take_bytes(bytes, 4).data(), 4);
  return take_bytes(bytes, length);
}

RunDecoder::RunDecoder(std::string_view bytes, unsigned bits)
    : bytes_(bytes), bits_(bits), repeats_(0) {
  if (bits > 32) refuse_page();
}

RunDecoder RunDecoder::of_bits(std::string_view bytes) {
  RunDecoder bits({}, 1);
  bits.packed_ = bytes;
  bits.packed_count_ = 8 * bytes.size();
  return bits;
}

void RunDecoder::load() {
  while (packed_used_ == packed_count_) {
    const std::uint64_t head = take_varint(bytes_);
    const std::uint64_t count = std::min<std::uint64_t>(head >> 1U, UINT32_MAX);
    if ((head & 1U) != 0) {
      packed_ = take_bytes(bytes_, std::min(bytes_.size(), count * bits_));
      packed_count_ = 8 * count;
      packed_used_ = 0;
      continue;
    }
    value_ =
        static_cast<std::uint32_t>(packed_number(take_bytes(bytes_, (bits_ + 7) / 8), 0, bits_));
    repeats_ = count;
    if (count > 0) return;
  }
  value_ = static_cast<std::uint32_t>(packed_number(packed_, packed_used_++, bits_));
  repeats_ = 1;
  // Some writers pack all levels into bits, and most bytes are then full.
  if (bits_ > 2 || bits_ == 0 || packed_used_ * bits_ % 8 != 0) return;
  const auto alike = static_cast<char>(value_ * (bits_ == 1 ? 0xFFU : 0x55U));
  const std::size_t from = packed_used_ * bits_ / 8;
  std::size_t end = from;
  while (end < packed_.size() && packed_[end] == alike) ++end;
  repeats_ += (end - from) * 8 / bits_;
  packed_used_ += repeats_ - 1;
}

std::string as_plain_values(std::int64_t encoding, std::string_view bytes, std::size_t width,
                            std::size_t most) {
  constexpr int kDeltas = 5;
  constexpr int kDeltaLengths = 6;
  constexpr int kDeltaTexts = 7;
  constexpr int kSplitBytes = 9;
  std::string plain;
  if (encoding == kDeltas && (width == 4 || width == 8)) {
    for (const std::uint64_t value : take_deltas(bytes, most)) {
      plain.append(reinterpret_cast<const char*>(&value), width);
    }
  } else if (encoding == kDeltaLengths || encoding == kDeltaTexts) {
    const auto shared =
        encoding == kDeltaTexts ? take_deltas(bytes, most) : std::vector<std::uint64_t>();
    plain = plain_texts(bytes, shared, width, most);
  } else if (encoding == kSplitBytes && width > 0) {
    require_memory(static_cast<double>(bytes.size()), "unpacking a page");
    const std::size_t count = bytes.size() / width;
    plain.resize(count * width);
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t byte = 0; byte < width; ++byte)
        plain[i * width + byte] = bytes[byte * count + i];
    }
  } else {
    throw Error(fmt::format("it uses Parquet's encoding {}, which is not read", encoding));
  }
  return plain;
}

}  // namespace joinscope
