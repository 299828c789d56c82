#include "core/io/reader/number_guess.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <vector>

#include "core/io/reader/raw_formats.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// The low half of a float is noise or zeros. Where it never looks infinite, it is a number too.
bool looks_like_halves(std::string_view sample) {
  std::set<std::uint32_t> lows;
  for (std::size_t at = 0; at + 4 <= sample.size(); at += 4) {
    const std::uint32_t low = word_at(sample, at) & 0xFFFFU;
    if ((low & 0x7C00U) == 0x7C00U) return false;
    lows.insert(low);
  }
  return lows.size() >= 300;
}

/// Doubles that hold few digits, such as 0.5, pass for floats of which every other one is 0.
bool has_empty_low_words(std::string_view sample) {
  for (std::size_t at = 0; at < sample.size(); at += 8) {
    if ((word_at(sample, at) & 0x1FFFFFFFU) != 0) return false;
  }
  return sample.size() >= 128;
}

}  // namespace

std::optional<Scalar> chosen_number_type(const ReadOptions& options) {
  if (options.number_type.empty()) return std::nullopt;
  if (const auto scalar = scalar_named(options.number_type)) return scalar;
  throw UsageError("--number-type is float16, bfloat16, float32, float64, int8 or uint8, not " +
                   options.number_type);
}

bool are_usual_numbers(std::string_view sample, Scalar scalar) {
  std::vector<double> values(sample.size() / size_of(scalar));
  to_doubles({scalar}, sample, values);
  const auto odd = std::ranges::count_if(values, [](double value) {
    const double size = std::abs(value);
    return value != 0 && (std::isnan(value) || size < 1e-18 || size > 1e18);
  });
  return 20 * odd <= std::ssize(values);
}

bool looks_like_bytes(std::string_view sample) {
  if (are_usual_numbers(sample, Scalar::kFloat32)) return false;
  // The top byte of a float, however small, is spread quite unlike its other bytes.
  std::array<double, 16> difference{};
  for (std::size_t at = 0; at + 4 <= sample.size(); at += 4) {
    ++difference.at(static_cast<unsigned char>(sample[at + 3]) >> 4U);
    --difference.at(static_cast<unsigned char>(sample[at + 1]) >> 4U);
  }
  double apart = 0;
  for (const double count : difference) apart += std::abs(count);
  return apart < 0.8 * static_cast<double>(sample.size()) / 4;
}

Scalar guess_number_type(std::string_view sample, std::size_t row_bytes) {
  if (row_bytes % 2 != 0) return Scalar::kUint8;
  const bool floats = row_bytes % 4 == 0 && are_usual_numbers(sample, Scalar::kFloat32);
  if (row_bytes % 8 == 0 && (!floats || has_empty_low_words(sample)) &&
      are_usual_numbers(sample, Scalar::kFloat64)) {
    return Scalar::kFloat64;
  }
  if (row_bytes % 4 == 0 && looks_like_bytes(sample)) return Scalar::kUint8;
  return row_bytes % 4 != 0 || looks_like_halves(sample) ? Scalar::kFloat16 : Scalar::kFloat32;
}

}  // namespace joinscope
