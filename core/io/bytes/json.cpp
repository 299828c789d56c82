#include "core/io/bytes/json.hpp"

#include <nlohmann/json.hpp>

#include "core/api/files.hpp"
#include "core/io/bytes/text.hpp"
#include "core/support/error.hpp"

namespace joinscope {

void check_json_depth(std::string_view text) {
  int depth = 0;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"') in_string = !in_string;
    if (in_string) {
      at += letter == '\\' ? 1 : 0;
    } else if (letter == '[' || letter == '{') {
      if (++depth > 64) throw Error("its JSON is nested deeper than the limit of 64");
    } else if (letter == ']' || letter == '}') {
      --depth;
    }
  }
}

std::string json_complaint(const std::exception& failure) {
  std::string_view message = failure.what();
  if (const std::size_t code_end = message.find("] "); code_end != std::string_view::npos) {
    message.remove_prefix(code_end + 2);
  }
  return to_utf8(message.substr(0, std::min<std::size_t>(message.find("; last read"), 200)));
}

nlohmann::json parse_json(std::string_view text) {
  check_json_depth(text);
  try {
    return nlohmann::json::parse(text);
  } catch (const nlohmann::json::exception& failure) {
    throw Error("its JSON is malformed or cut short (" + json_complaint(failure) + ")");
  }
}

}  // namespace joinscope
