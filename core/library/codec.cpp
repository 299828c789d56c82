#include "core/library/codec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

#include "core/library/k_means.hpp"
#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

using CodeType = Codec::Type;

struct ScalarCode {
  std::size_t bits;
  /// Its codes are even steps through a trained range.
  bool stepped;
  const char* name;
  const char* factory;
};

/// In the order of Codec::Type.
constexpr std::array<ScalarCode, 9> kScalarCodes{{{8, true, "8-bit scalar codes", "SQ8"},
                                                  {4, true, "4-bit scalar codes", "SQ4"},
                                                  {8, true, "8-bit scalar codes", "SQ8"},
                                                  {4, true, "4-bit scalar codes", "SQ4"},
                                                  {16, false, "float16", "SQfp16"},
                                                  {8, false, "uint8", "SQ8_direct"},
                                                  {6, true, "6-bit scalar codes", "SQ6"},
                                                  {16, false, "bfloat16", "SQbf16"},
                                                  {8, false, "uint8", "SQ8_direct_signed"}}};

const ScalarCode& scalar_code(CodeType type) {
  return kScalarCodes.at(static_cast<std::size_t>(type));
}

/// Number `index` among numbers of up to 24 bits each, the lowest bit first.
std::uint32_t code_at(std::span<const char> code, std::size_t index, std::size_t bits) {
  const std::size_t first = index * bits / 8;
  std::uint32_t word = 0;
  for (std::size_t at = ((index + 1) * bits + 7) / 8; at-- > first;)
    word = word << 8U | static_cast<unsigned char>(code[at]);
  return word >> (index * bits % 8) & ((1U << bits) - 1);
}

/// The reverse, where those bits are still 0.
void put_code(char* code, std::size_t index, std::size_t bits, std::uint32_t number) {
  char* place = code + index * bits / 8;
  for (std::uint32_t word = number << (index * bits % 8); word != 0; word >>= 8U, ++place)
    *place = static_cast<char>(*place | static_cast<char>(word));
}

/// Multiplying by it moves an exponent between the biases of the two types, also for subnormals.
constexpr float kHalfBias = 0x1p112F;

float half_as_float(std::uint32_t half) {
  const std::uint32_t sign = (half & 0x8000U) << 16U;
  const std::uint32_t rest = (half & 0x7FFFU) << 13U;
  if ((half & 0x7C00U) == 0x7C00U) return std::bit_cast<float>(sign | 0x7F800000U | rest);
  return std::bit_cast<float>(sign | rest) * kHalfBias;
}

std::uint32_t float_as_half(float value) {
  const auto rest = std::bit_cast<std::uint32_t>(std::min(std::abs(value), 65504.0F) / kHalfBias);
  return (std::signbit(value) ? 0x8000U : 0) | (rest + 0xFFFU + (rest >> 13U & 1U)) >> 13U;
}

std::uint32_t scalar_code_of(const Codec& codec, std::size_t axis, float value) {
  const ScalarCode& code = scalar_code(codec.type);
  if (codec.type == CodeType::kHalf) return float_as_half(value);
  if (codec.type == CodeType::kBfloat) return (std::bit_cast<std::uint32_t>(value) + 0x8000) >> 16U;
  if (!code.stepped) {
    const float shift = codec.type == CodeType::kSignedByte ? 128 : 0;
    return static_cast<std::uint32_t>(std::clamp(value + shift, 0.0F, 255.0F));
  }
  const std::size_t ranges = codec.trained.size() / 2;
  const std::size_t range = ranges == 1 ? 0 : axis;
  const float width = codec.trained[ranges + range];
  const float share = width > 0 ? std::clamp((value - codec.trained[range]) / width, 0.F, 1.F) : 0;
  return static_cast<std::uint32_t>(share * static_cast<float>((1U << code.bits) - 1));
}

void decode_scalars(const Codec& codec, std::span<const char> code, std::span<float> row) {
  const ScalarCode& kind = scalar_code(codec.type);
  const std::size_t ranges = codec.trained.size() / 2;
  const auto steps = static_cast<float>((1U << kind.bits) - 1);
  for (std::size_t i = 0; i < row.size(); ++i) {
    const std::uint32_t number = code_at(code, i, kind.bits);
    if (kind.stepped) {
      const std::size_t range = ranges == 1 ? 0 : i;
      const float share = (static_cast<float>(number) + 0.5F) / steps;
      row[i] = codec.trained[range] + share * codec.trained[ranges + range];
    } else if (codec.type == CodeType::kHalf) {
      row[i] = half_as_float(number);
    } else if (codec.type == CodeType::kBfloat) {
      row[i] = std::bit_cast<float>(number << 16U);
    } else {
      row[i] = static_cast<float>(number) - (codec.type == CodeType::kSignedByte ? 128.F : 0.F);
    }
  }
}

/// The numbers of one part of each row, end to end.
std::vector<float> part_of_rows(const Codec& codec, std::span<const float> rows, std::size_t part) {
  const std::size_t width = codec.dimension / codec.parts;
  std::vector<float> values(rows.size() / codec.parts);
  for (std::size_t row = 0; row * width < values.size(); ++row)
    std::copy_n(&rows[row * codec.dimension + part * width], width, &values[row * width]);
  return values;
}

}  // namespace

std::string Codec::name() const {
  if (kind == Kind::kProduct) return fmt::format("{} x {}-bit product codes", parts, bits);
  return kind == Kind::kScalar ? scalar_code(type).name : kind == Kind::kBits ? "bit" : "float32";
}

std::string Codec::factory() const {
  if (kind == Kind::kProduct)
    return bits == 8 ? fmt::format("PQ{}", parts) : fmt::format("PQ{}x{}", parts, bits);
  return kind == Kind::kScalar ? scalar_code(type).factory : "Flat";
}

std::size_t Codec::code_bytes() const {
  if (kind == Kind::kProduct) return (parts * bits + 7) / 8;
  const std::size_t each = kind == Kind::kScalar ? scalar_code(type).bits
                           : kind == Kind::kBits ? 1
                                                 : 32;
  return (dimension * each + 7) / 8;
}

bool Codec::is_sound() const {
  if (kind == Kind::kProduct)
    return parts > 0 && dimension % parts == 0 && bits > 0 && bits <= 24 &&
           trained.size() == dimension << bits;
  return kind != Kind::kScalar || !scalar_code(type).stepped || trained.size() == 2 ||
         trained.size() == 2 * dimension;
}

void Codec::decode(std::span<const char> code, std::span<float> row) const {
  switch (kind) {
    case Kind::kFloats:
      std::memcpy(row.data(), code.data(), row.size_bytes());
      break;
    case Kind::kScalar:
      decode_scalars(*this, code, row);
      break;
    case Kind::kProduct:
      for (std::size_t part = 0, width = dimension / parts; part < parts; ++part) {
        std::copy_n(&trained[((part << bits) + code_at(code, part, bits)) * width], width,
                    &row[part * width]);
      }
      break;
    case Kind::kBits:
      // The highest bit first, as numpy.packbits has it.
      for (std::size_t i = 0; i < row.size(); ++i)
        row[i] = static_cast<float>(code_at(code, i ^ 7U, 1));
      break;
  }
}

Buffer<float> Codec::decode_all(std::span<const char> codes) const {
  const std::size_t size = code_bytes();
  Buffer<float> rows(codes.size() / size * dimension);
  parallel_for(codes.size() / size, 1024, [&](std::size_t begin, std::size_t end, int) {
    for (std::size_t row = begin; row < end; ++row)
      decode(codes.subspan(row * size, size), {&rows[row * dimension], dimension});
  });
  return rows;
}

std::vector<char> Codec::encode(std::span<const float> rows, const Progress& progress) const {
  const std::size_t size = code_bytes();
  const std::size_t count = rows.size() / dimension;
  std::vector<char> codes(count * size);
  const auto encode_run = [&](std::size_t begin, std::size_t end, int) {
    const auto run = rows.subspan(begin * dimension, (end - begin) * dimension);
    char* const out = &codes[begin * size];
    if (kind == Kind::kFloats) std::memcpy(out, run.data(), run.size_bytes());
    for (std::size_t part = 0; kind == Kind::kProduct && part < parts; ++part) {
      const std::size_t width = dimension / parts;
      const std::vector<std::uint32_t> nearest =
          nearest_centres(part_of_rows(*this, run, part),
                          std::span(trained).subspan((part << bits) * width, width << bits), width);
      for (std::size_t row = 0; row < nearest.size(); ++row)
        put_code(out + row * size, part, bits, nearest[row]);
    }
    if (kind != Kind::kBits && kind != Kind::kScalar) return;
    for (std::size_t row = 0; row < end - begin; ++row) {
      for (std::size_t i = 0; i < dimension; ++i) {
        const float value = run[row * dimension + i];
        kind == Kind::kBits ? put_code(out + row * size, i ^ 7U, 1, value > 0 ? 1 : 0)
                            : put_code(out + row * size, i, scalar_code(type).bits,
                                       scalar_code_of(*this, i, value));
      }
    }
  };
  parallel_for(count, 512, encode_run, progress, "Encoding rows");
  return codes;
}

void Codec::train(std::span<const float> rows, std::uint64_t seed, const Progress& progress) {
  if (kind == Kind::kProduct) {
    const std::size_t width = dimension / parts;
    trained.resize(dimension << bits);
    const auto train_part = [&](std::size_t part, std::size_t /*end*/, int) {
      std::ranges::copy(
          k_means(part_of_rows(*this, rows, part), width, {std::size_t{1} << bits, seed + part}),
          &trained[(part << bits) * width]);
    };
    return parallel_for(parts, 1, train_part, progress, "Training product codes");
  }
  if (kind != Kind::kScalar || !scalar_code(type).stepped) return;
  const bool uniform = type == Type::k8BitsUniform || type == Type::k4BitsUniform;
  const std::size_t ranges = uniform ? 1 : dimension;
  trained.assign(ranges, HUGE_VALF);
  trained.resize(2 * ranges, -HUGE_VALF);
  for (std::size_t first = 0; first < rows.size(); first += ranges) {
    for (std::size_t i = 0; i < ranges; ++i) {
      trained[i] = std::min(trained[i], rows[first + i]);
      trained[ranges + i] = std::max(trained[ranges + i], rows[first + i]);
    }
  }
  for (std::size_t i = 0; i < ranges; ++i) trained[ranges + i] -= trained[i];
}

}  // namespace joinscope
