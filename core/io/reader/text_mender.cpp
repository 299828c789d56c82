#include "core/io/reader/text_mender.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/bytes/text.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kEncodingSample = std::size_t{4} << 20U;

bool is_ascii_text(std::string_view text) {
  char bits = 0;
  for (const char letter : text) bits = static_cast<char>(bits | letter);
  return (bits & 0x80) == 0;
}

/// Empty for Windows-1252, which may be mixed with UTF-8 and is read a byte at a time.
std::optional<CodePage> guessed_page(std::string_view sample, const std::string& what,
                                     FileFacts& facts) {
  const std::string name = facts.understood.encoding = guess_code_page(sample);
  facts.warnings.push_back(
      fmt::format("{} is not UTF-8 and was read as {}; if names look wrong, give --encoding", what,
                  name == kWesternCodePage ? "Windows-1252" : name));
  return name == kWesternCodePage ? std::nullopt : std::optional(CodePage(name));
}

void decode_with(const std::optional<CodePage>& page, std::string& piece) {
  std::optional<std::string> decoded = page ? page->decode(piece) : std::nullopt;
  piece = to_utf8(decoded ? *decoded : piece);
}

}  // namespace

void TextMender::mend(std::string& piece, std::size_t line) {
  if (is_ascii_text(piece)) return;
  // A short name in another encoding can pass for UTF-8, so the first one gets a look ahead too.
  if (!guessed_ && (!std::exchange(looked_ahead_, true) || !is_utf8(piece))) {
    std::string_view ahead = reading_.in.peek(kEncodingSample);
    while (ahead.size() > kEncodingSample - 64 && (ahead.back() & 0x80) != 0)
      ahead.remove_suffix(1);
    const std::string sample = sound_ + piece + '\n' + std::string(ahead);
    guessed_ = !is_utf8(piece) || (!is_utf8(sample) && guess_code_page(sample) != kWesternCodePage);
    if (guessed_) page_ = guessed_page(sample, fmt::format("line {}", line), reading_.facts);
  }
  if (guessed_) return decode_with(page_, piece);
  if (sound_.size() < kEncodingSample / 4) sound_.append(piece).push_back('\n');
}

void mend_names(std::vector<std::string>& names, Reading& reading) {
  std::optional<CodePage> page;
  if (!reading.options.encoding.empty()) {
    page.emplace(reading.facts.understood.encoding = reading.options.encoding);
  } else {
    std::string sample;
    std::size_t foreign = 0;
    std::size_t invalid = 0;
    for (const std::string& name : names) {
      foreign += is_ascii_text(name) ? 0 : 1;
      if (is_utf8(name)) continue;
      ++invalid;
      if (sample.size() < kEncodingSample) sample.append(name).push_back('\n');
    }
    if (invalid == 0) return;
    // word2vec cuts long words of UTF-8 in the middle of a letter.
    if (2 * invalid > foreign) page = guessed_page(sample, "its text", reading.facts);
  }
  for (std::string& name : names) decode_with(page, name);
}

}  // namespace joinscope
