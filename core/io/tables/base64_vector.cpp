#include "core/io/tables/base64_vector.hpp"

#include <array>
#include <cstdint>
#include <string>

#include "core/io/bytes/number_type.hpp"
#include "core/io/reader/number_guess.hpp"
#include "core/io/tables/headings.hpp"

namespace joinscope {
namespace {

/// Empty for a text that is not base64.
std::string decoded_base64(std::string_view text) {
  static constexpr auto kDigits = [] {
    constexpr std::string_view kAlphabet =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<int, 256> digits{};
    digits.fill(-1);
    for (int digit = 0; digit < 64; ++digit) digits.at(kAlphabet[digit]) = digit;
    return digits;
  }();
  std::string bytes;
  std::uint32_t bits = 0;
  unsigned waiting = 0;
  for (const char letter : text.substr(0, text.find_last_not_of('=') + 1)) {
    const int digit = kDigits.at(static_cast<unsigned char>(letter));
    if (digit < 0) return {};
    bits = bits << 6U | digit;
    waiting += 6;
    if (waiting < 8) continue;
    waiting -= 8;
    bytes += static_cast<char>(bits >> waiting);
  }
  return bytes;
}

}  // namespace

std::vector<double> base64_vector(std::string_view key, std::string_view text) {
  constexpr std::size_t kLettersOfTwoFloats = 12;
  if (text.size() < kLettersOfTwoFloats || text.size() % 4 != 0) return {};
  if (!is_among(kVectorHeadings, key) && !key.ends_with("embedding")) return {};
  const std::string bytes = decoded_base64(text);
  if (bytes.size() % 4 != 0 || !are_usual_numbers(bytes, Scalar::kFloat32)) return {};
  std::vector<double> values(bytes.size() / 4);
  to_doubles({Scalar::kFloat32}, bytes, values);
  return values;
}

}  // namespace joinscope
