#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace joinscope {

inline constexpr std::string_view kWesternCodePage = "windows-1252";

/// The likeliest encoding of text that is not UTF-8, as iconv names it.
std::string guess_code_page(std::string_view sample);

/// Turns whole pieces of text in one encoding into UTF-8.
class CodePage {
 public:
  /// Throws UsageError for an encoding that iconv does not know.
  explicit CodePage(const std::string& encoding);

  /// Nothing unless all of it is valid.
  [[nodiscard]] std::optional<std::string> decode(std::string_view text) const;
  /// Decodes as much as is valid onto `out`, and returns how many bytes that was.
  std::size_t decode_start(std::string_view text, std::string& out) const;

 private:
  std::shared_ptr<void> converter_;
};

}  // namespace joinscope
