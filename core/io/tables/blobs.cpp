#include "core/io/tables/blobs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/io/arrays/npy.hpp"
#include "core/io/reader/number_guess.hpp"
#include "core/io/trees/pickle.hpp"

namespace joinscope {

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

bool is_base64_vector(std::string_view text) {
  if (text.size() < 24 || text.size() % 4 != 0) return false;
  const std::string bytes = decoded_base64(text.substr(0, 512));
  return std::ranges::any_of(std::array{Scalar::kFloat32, Scalar::kFloat64}, [&](Scalar scalar) {
    std::vector<double> values(bytes.size() / size_of(scalar));
    to_doubles({scalar}, bytes, values);
    const auto is_usual = [](double value) {
      return std::abs(value) > 1e-12 && std::abs(value) < 1e6;
    };
    const auto usual = std::ranges::count_if(values, is_usual);
    return bytes.size() % size_of(scalar) == 0 && values.size() >= 4 && usual > 0 &&
           usual + std::ranges::count(values, 0.0) == std::ssize(values);
  });
}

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

void BlobColumn::sample(std::string_view blob) {
  if (blobs_++ == 0) row_bytes_ = blob.size();
  alike_ += blob.size() == row_bytes_ ? 1 : 0;
  all_text_ = all_text_ && is_utf8(blob) && looks_like_text(blob) && blob.find('\0') == blob.npos;
  all_pickles_ = all_pickles_ && looks_like_pickle(blob) && blob.ends_with('.');
  all_npy_ = all_npy_ && blob.starts_with(kNpyMagic);
  if (sample_.size() < 65536 && blob.size() == row_bytes_) sample_ += blob;
}

bool BlobColumn::may_hold_vectors() const {
  return blobs_ > 0 && !all_text_ && (all_pickles_ || all_npy_ || 2 * alike_ > blobs_);
}

bool BlobColumn::surely_holds_vectors() const {
  const auto are_floats = [&](Scalar scalar) {
    return row_bytes_ % size_of(scalar) == 0 && row_bytes_ >= 2 * size_of(scalar) &&
           are_usual_numbers(sample_, scalar);
  };
  return may_hold_vectors() &&
         (all_npy_ || are_floats(Scalar::kFloat32) || are_floats(Scalar::kFloat64));
}

Scalar BlobColumn::raw_type(const Reading& reading) const {
  const auto chosen = chosen_number_type(reading.options);
  const Scalar scalar = chosen ? *chosen : guess_number_type(sample_, row_bytes_);
  reading.facts.understood.number_type = name_of(scalar);
  if (!chosen && (scalar != Scalar::kFloat32 || !are_usual_numbers(sample_, scalar))) {
    reading.facts.warnings.push_back(fmt::format(
        "its blobs were taken for {} numbers of {}; if they are not, give --number-type",
        row_bytes_ / size_of(scalar), name_of(scalar)));
  }
  return scalar;
}

StoredNumbers BlobColumn::vector(std::string_view blob, const Reading& reading) {
  if (blob.empty()) return {};
  if (holds_pickles()) {
    Tree& tree = *(pickled_ = std::make_shared<Tree>());
    Slice rest = Slice::of_text(std::string(blob));
    const Value value = parse_pickle(rest, {tree});
    tree.finish();
    if (tree.vector_length(value) == 0)
      throw Error("its blob is a pickle, and not one of a vector");
    return tree.vector(value);
  }
  if (blobs_ > 0 && all_npy_) {
    ByteReader in = ByteReader::of(blob);
    const auto type = read_npy_header(in).number_type();
    if (!type) throw Error("its blob is a NumPy array, and not one of numbers");
    return {*type, blob.substr(in.position(),
                               *in.remaining() / size_of(type->scalar) * size_of(type->scalar))};
  }
  if (!scalar_) scalar_ = raw_type(reading);
  if (blob.size() % size_of(*scalar_) != 0) {
    throw Error(fmt::format("its blob of {} bytes holds no whole number of {}", blob.size(),
                            name_of(*scalar_)));
  }
  return {{*scalar_}, blob};
}

}  // namespace joinscope
