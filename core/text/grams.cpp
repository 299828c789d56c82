#include "core/text/grams.hpp"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/unistr.h>

#include <algorithm>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

constexpr std::uint64_t kGramSeed = 0xCBF29CE484222325U;

std::uint64_t with_gram_bytes(std::uint64_t hash, std::string_view bytes) {
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3U;
  return hash;
}

std::uint32_t gram_of_hash(std::uint64_t hash) {
  return static_cast<std::uint32_t>(((hash ^ hash >> 29U) * 0x9E3779B97F4A7C15U) >> 32U);
}

bool is_plain_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char letter) { return (letter & 0x80) == 0; });
}

icu::UnicodeString normalised_with(const icu::Normalizer2* (*form)(UErrorCode&),
                                   const icu::UnicodeString& text) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* normaliser = form(status);
  icu::UnicodeString result;
  if (normaliser != nullptr) normaliser->normalize(text, result, status);
  if (U_FAILURE(status) != 0) throw Error(std::string("ICU failed: ") + u_errorName(status));
  return result;
}

icu::UnicodeString folded_letters(std::string_view text) {
  return normalised_with(
      icu::Normalizer2::getNFKCCasefoldInstance,
      icu::UnicodeString::fromUTF8({text.data(), static_cast<std::int32_t>(text.size())}));
}

/// Leaves no punctuation or space outside ASCII.
std::string without_accents(std::string_view text) {
  const icu::UnicodeString parted =
      normalised_with(icu::Normalizer2::getNFDInstance, folded_letters(text));
  icu::UnicodeString kept;
  for (std::int32_t at = 0; at < parted.length(); at = parted.moveIndex32(at, 1)) {
    const UChar32 letter = parted.char32At(at);
    const bool is_accent = letter >= 0x300 && letter <= 0x36F;
    if (is_accent || letter == U'’' || u_charType(letter) == U_DASH_PUNCTUATION) continue;
    const bool parts_words = letter > 127 && (u_ispunct(letter) != 0 || u_isspace(letter) != 0);
    kept.append(parts_words ? ' ' : letter);
  }
  std::string result;
  return normalised_with(icu::Normalizer2::getNFCInstance, kept).toUTF8String(result);
}

char lower_letter(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

}  // namespace

std::string folded_case(std::string_view text) {
  std::string folded;
  if (!is_plain_ascii(text)) return folded_letters(text).toUTF8String(folded);
  std::ranges::transform(text, std::back_inserter(folded), lower_letter);
  return folded;
}

std::string plain_text(std::string_view text) {
  const std::string wide = is_plain_ascii(text) ? "" : without_accents(text);
  std::string plain;
  for (const char given : is_plain_ascii(text) ? text : wide) {
    const char letter = lower_letter(given);
    // Shops disagree about the marks inside a model number.
    if (letter == '-' || letter == '.' || letter == '\'' || letter == '_') continue;
    if ((letter & 0x80) != 0 || (letter >= 'a' && letter <= 'z') ||
        (letter >= '0' && letter <= '9')) {
      plain += letter;
    } else if (!plain.empty() && plain.back() != ' ') {
      plain += ' ';
    }
  }
  if (plain.ends_with(' ')) plain.pop_back();
  return plain;
}

void find_grams(std::string_view plain, std::vector<std::uint32_t>& grams) {
  grams.clear();
  if (plain.empty()) return;
  std::vector<std::string_view> letters{" "};
  for (std::size_t at = 0, end = 1; at < plain.size(); at = end++) {
    while (end < plain.size() && (plain[end] & 0xC0) == 0x80) ++end;
    letters.push_back(plain.substr(at, end - at));
  }
  letters.emplace_back(" ");
  for (std::size_t first = 0; first + 1 < letters.size(); ++first) {
    // From U+3000 to U+DFFF: kana, Chinese characters and Hangul.
    const auto lead = static_cast<unsigned char>(letters[first].front());
    const bool is_dense = lead >= 0xE3 && lead <= 0xED;
    std::uint64_t hash = kGramSeed;
    for (std::size_t length = 1; length <= (is_dense ? 2U : 5U); ++length) {
      const std::string_view letter = letters[first + length - 1];
      hash = with_gram_bytes(hash, letter);
      if (is_dense || length >= 3) grams.push_back(gram_of_hash(hash));
      if (length > 1 && letter.front() == ' ') break;
    }
    if (letters[first].front() != ' ' || first < 2) continue;
    hash = kGramSeed;
    for (std::size_t at = first - 2; at <= first + 2; ++at)
      hash = with_gram_bytes(hash, letters[at]);
    grams.push_back(gram_of_hash(hash));
  }
  std::ranges::sort(grams);
  grams.erase(std::unique(grams.begin(), grams.end()), grams.end());
}

std::uint32_t hash_of_word(std::string_view word) {
  return gram_of_hash(with_gram_bytes(kGramSeed, word));
}

}  // namespace joinscope
