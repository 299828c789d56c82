#include "core/io/parquet/codecs.hpp"

#include <brotli/decode.h>
#include <fmt/format.h>
#include <lz4.h>
#include <snappy-c.h>
#include <zstd.h>

#include <algorithm>
#include <array>

#include "core/io/bytes/byte_reader.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// Each returns whether it filled `out` exactly.
bool unpack_plain(std::string_view packed, std::span<char> out) {
  return packed.copy(out.data(), out.size()) == packed.size();
}

bool unpack_snappy(std::string_view packed, std::span<char> out) {
  std::size_t size = out.size();
  return snappy_uncompress(packed.data(), packed.size(), out.data(), &size) == SNAPPY_OK &&
         size == out.size();
}

bool unpack_gzip(std::string_view packed, std::span<char> out) {
  ByteReader in = ByteReader::gunzip(ByteReader::of(packed));
  return in.read_up_to(out) == out.size() && in.at_end();
}

bool unpack_brotli(std::string_view packed, std::span<char> out) {
  std::size_t size = out.size();
  return BrotliDecoderDecompress(
             packed.size(), reinterpret_cast<const std::uint8_t*>(packed.data()), &size,
             reinterpret_cast<std::uint8_t*>(out.data())) == BROTLI_DECODER_RESULT_SUCCESS &&
         size == out.size();
}

bool unpack_zstd(std::string_view packed, std::span<char> out) {
  return ZSTD_decompress(out.data(), out.size(), packed.data(), packed.size()) == out.size();
}

bool unpack_lz4(std::string_view packed, std::span<char> out) {
  const auto size = static_cast<int>(out.size());
  return LZ4_decompress_safe(packed.data(), out.data(), static_cast<int>(packed.size()), size) ==
         size;
}

struct PageCodec {
  std::string_view name;
  bool (*unpack)(std::string_view packed, std::span<char> out);
  /// The most that a byte can grow to. Brotli has no such bound, and gets zstd's.
  std::size_t ratio;
};

constexpr std::array<PageCodec, 8> kPageCodecs{{{"nothing", unpack_plain, 1},
                                                {"Snappy", unpack_snappy, 22},
                                                {"gzip", unpack_gzip, kMaxDeflateRatio},
                                                {"LZO", nullptr, 0},
                                                {"Brotli", unpack_brotli, 32768},
                                                {"Hadoop's LZ4", nullptr, 0},
                                                {"zstd", unpack_zstd, 32768},
                                                {"LZ4", unpack_lz4, 256}}};

}  // namespace

void unpack_page(std::int64_t codec, std::string_view packed, std::size_t size, Buffer<char>& out) {
  const bool known = codec >= 0 && codec < std::ssize(kPageCodecs);
  if (!known || kPageCodecs.at(codec).unpack == nullptr) {
    throw Error(fmt::format(
        "it is compressed with {}, which is not read; write it again with Snappy or zstd",
        known ? kPageCodecs.at(codec).name : "an unknown codec"));
  }
  const PageCodec& chosen = kPageCodecs.at(codec);
  if (size > INT32_MAX || packed.size() > INT32_MAX || size > packed.size() * chosen.ratio) {
    throw Error(fmt::format("it is damaged: a page of {} bytes claims to unpack to {}",
                            packed.size(), size));
  }
  if (size > out.capacity()) {
    out = Buffer<char>();
    require_memory(static_cast<double>(size), "unpacking a page");
  }
  out.resize(size);
  if (size > 0 && !chosen.unpack(packed, out)) {
    throw Error(fmt::format("it is damaged: a page that is compressed with {} cannot be unpacked",
                            chosen.name));
  }
}

}  // namespace joinscope
