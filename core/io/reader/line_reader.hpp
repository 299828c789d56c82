#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/reader/reading.hpp"
#include "core/io/reader/text_mender.hpp"

namespace joinscope {

inline constexpr std::size_t kMaxLineBytes = std::size_t{16} << 20U;

/// The encoding of text that starts so, where it is UTF-16 or UTF-32; else empty.
std::string_view wide_encoding_of(std::string_view head);

/// Whether these first bytes of a file can be text in any encoding that is read.
bool looks_like_text(std::string_view head);

/// Makes `reading.in` UTF-8 where the options or its first bytes name another encoding, and takes
/// a byte-order mark off it. Calling it again changes nothing.
void decode_text(Reading& reading);

/// The lines of a text in UTF-8, whatever its encoding and line ends.
class LineReader {
 public:
  explicit LineReader(Reading& reading);
  /// Over lines that were read before.
  explicit LineReader(std::vector<std::string> lines);

  /// Without its line end, and valid until the next call.
  std::optional<std::string_view> next();
  /// Of the line that next() last gave, from 1.
  [[nodiscard]] std::size_t number() const { return number_; }
  /// The first lines, which next() still gives. Call it before next().
  const std::vector<std::string>& look_ahead();

 private:
  std::optional<std::string_view> read_line();

  Reading* reading_ = nullptr;
  std::optional<TextMender> mender_;
  std::vector<std::string> ahead_;
  std::size_t number_ = 0;
  std::size_t lines_read_ = 0;
  bool fenced_ = false;
  std::string line_;
};

}  // namespace joinscope
