#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/bytes/code_page.hpp"
#include "core/io/reader/reading.hpp"

namespace joinscope {

/// Makes UTF-8 of the lines or strings of a file that does not say what its encoding is.
class TextMender {
 public:
  explicit TextMender(Reading& reading) : reading_(reading) {}

  /// `piece` was just read from `reading.in`, whose next bytes help with the guess.
  void mend(std::string& piece, std::size_t line);

 private:
  Reading& reading_;
  std::optional<CodePage> page_;
  /// Earlier pieces that were UTF-8 and not just ASCII.
  std::string sound_;
  bool looked_ahead_ = false;
  bool guessed_ = false;
};

/// The same for the names in a binary file. --encoding overrules the guess.
void mend_names(std::vector<std::string>& names, Reading& reading);

}  // namespace joinscope
