#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/bytes/byte_reader.hpp"
#include "core/support/memory.hpp"

/// How FAISS turns vectors into codes, and the way back.
namespace joinscope {

template <class T>
std::vector<T> read_faiss_array(ByteReader& in, std::string_view what) {
  const auto count = in.get<std::uint64_t>();
  in.expect(static_cast<double>(count) * sizeof(T), what);
  require_memory(static_cast<double>(count) * sizeof(T), what);
  std::vector<T> values(count);
  in.read(std::span(values));
  return values;
}

/// Throws an Error that names `kind`, with a line that converts the file.
[[noreturn]] void refuse_faiss_kind(std::string_view kind, bool under_l2 = false);

struct FaissCodec {
  /// As "float32" or "8-bit scalar codes".
  std::string name;
  std::size_t code_bytes = 0;
  bool lossy = true;
  std::function<void(std::span<char> code, std::span<float> row)> decode;
};

FaissCodec flat_codec(std::size_t dimension);
FaissCodec read_scalar_quantiser(ByteReader& in, std::size_t dimension);
FaissCodec read_product_quantiser(ByteReader& in, std::size_t dimension);

/// One step of a PreTransform.
struct FaissTransform {
  std::size_t dimension_in = 0;
  std::size_t dimension_out = 0;
  /// Fills a row that was zero. Empty where the step cannot be undone.
  std::function<void(std::span<const float> out, std::span<float> in)> undo;
};

FaissTransform read_faiss_transform(ByteReader& in);

}  // namespace joinscope
