#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/support/progress.hpp"
#include "core/vectors/matrix.hpp"

namespace joinscope {

/// How FAISS turns vectors into codes, and the way back.
struct Codec {
  enum class Kind : std::uint8_t { kFloats, kScalar, kProduct, kBits };
  /// By FAISS's own numbers.
  enum class Type : std::uint8_t {
    k8Bits,
    k4Bits,
    k8BitsUniform,
    k4BitsUniform,
    kHalf,
    kByte,
    k6Bits,
    kBfloat,
    kSignedByte
  };

  Kind kind = Kind::kFloats;
  std::size_t dimension = 0;
  /// Of scalar codes.
  Type type = Type::k8Bits;
  /// Of product codes.
  std::size_t parts = 0;
  std::size_t bits = 0;
  /// Scalar codes: the least values and then the widths, of each dimension or one for all. Product
  /// codes: the centroids, part by part.
  std::vector<float> trained;

  /// As "float32" or "8-bit scalar codes".
  [[nodiscard]] std::string name() const;
  /// As in FAISS's index_factory: "SQ8".
  [[nodiscard]] std::string factory() const;
  [[nodiscard]] std::size_t code_bytes() const;
  [[nodiscard]] bool lossy() const { return kind == Kind::kScalar || kind == Kind::kProduct; }
  /// Whether its numbers fit its dimension. Ask it of any that comes from a file.
  [[nodiscard]] bool is_sound() const;

  void decode(std::span<const char> code, std::span<float> row) const;
  /// The codes of whole rows, end to end. A bit is set for a number above 0.
  [[nodiscard]] std::vector<char> encode(std::span<const float> rows,
                                         const Progress& progress = {}) const;
  [[nodiscard]] Buffer<float> decode_all(std::span<const char> codes) const;
  /// Product codes need at least as many rows as a part has centroids.
  void train(std::span<const float> rows, std::uint64_t seed, const Progress& progress);
};

}  // namespace joinscope
