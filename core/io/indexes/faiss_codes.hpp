#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/bytes/byte_reader.hpp"
#include "core/library/codec.hpp"
#include "core/library/transform.hpp"
#include "core/support/memory.hpp"

/// Reading FAISS's codecs and transforms.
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

Codec read_scalar_quantiser(ByteReader& in, std::size_t dimension);
Codec read_product_quantiser(ByteReader& in, std::size_t dimension);
Transform read_faiss_transform(ByteReader& in);

}  // namespace joinscope
