#include "core/io/bytes/code_page.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/io/bytes/text.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

bool is_high_byte(char letter) {
  return (letter & 0x80) != 0;
}

/// The words that are not ASCII. Among numbers they would be too few to count. Empty where most
/// are UTF-8, as the others are then just damaged.
std::string foreign_words(std::string_view sample) {
  const auto parts = [](char letter) { return !is_high_byte(letter) && letter < '@'; };
  std::string words;
  std::size_t valid = 0;
  while (!sample.empty() && words.size() < 65536) {
    const std::string_view word(sample.begin(), std::ranges::find_if(sample, parts));
    if (!is_utf8(word)) {
      words.append(word).push_back(' ');
    } else if (std::ranges::any_of(word, is_high_byte)) {
      valid += word.size();
    }
    sample.remove_prefix(std::min(sample.size(), word.size() + 1));
  }
  return valid > words.size() ? "" : words;
}

/// Accents stand alone among plain letters, and other scripts fill whole words.
bool looks_western(std::string_view words) {
  std::size_t high = 0;
  std::size_t in_runs = 0;
  for (std::size_t at = 0; at < words.size(); ++at) {
    if (!is_high_byte(words[at])) continue;
    ++high;
    // Windows-1252 has only rare signs here, and Shift-JIS its kana.
    const bool leads_kana = words[at] == '\x82' || words[at] == '\x83';
    const bool follows = at >= 2 && is_high_byte(words[at - 1]) && is_high_byte(words[at - 2]);
    in_runs += leads_kana || follows ? 1 : 0;
  }
  return 5 * in_runs < high || in_runs == 0;
}

std::string detected_code_page(std::string_view words) {
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), words.data(), words.size());
  uchardet_data_end(detector.get());
  std::string name = lower_case(uchardet_get_charset(detector.get()));
  // Windows' code pages hold these, or are far likelier and hard to tell from them.
  constexpr std::array<std::pair<std::string_view, std::string_view>, 4> kWider{
      {{"shift_jis", "cp932"},
       {"euc-kr", "cp949"},
       {"uhc", "cp949"},
       {"mac-cyrillic", "windows-1251"}}};
  for (const auto& [narrow, wide] : kWider) {
    if (name == narrow) name = wide;
  }
  return name;
}

}  // namespace

std::string guess_code_page(std::string_view sample) {
  const std::string words = foreign_words(sample);
  if (!looks_western(words)) {
    std::string name = detected_code_page(words);
    try {
      if (!name.empty() && !name.starts_with("utf")) {
        const CodePage known(name);
        return name;
      }
    } catch (const UsageError&) {
      // The detector knows a few that iconv does not.
    }
  }
  return std::string(kWesternCodePage);
}

CodePage::CodePage(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw UsageError(fmt::format("there is no encoding '{}'; `iconv -l` lists them", encoding));
  }
  converter_.reset(converter, iconv_close);
}

std::size_t CodePage::decode_start(std::string_view text, std::string& out) const {
  const std::size_t held = out.size();
  std::size_t left = text.size();
  std::size_t room = 4 * text.size() + 16;
  out.resize(held + room);
  char* from = const_cast<char*>(text.data());
  char* to = out.data() + held;
  iconv(converter_.get(), &from, &left, &to, &room);
  out.resize(out.size() - room);
  return text.size() - left;
}

std::optional<std::string> CodePage::decode(std::string_view text) const {
  // Some converters hold the last letter back, in case an accent follows.
  const std::string closed = std::string(text) + '\n';
  std::string decoded;
  if (decode_start(closed, decoded) != closed.size() || !decoded.ends_with('\n')) return {};
  decoded.pop_back();
  return decoded;
}

}  // namespace joinscope
