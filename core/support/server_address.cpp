#include "core/support/server_address.hpp"

#include <algorithm>

namespace joinscope {
namespace {

/// A key with an escape in it might spell "password" too.
bool names_a_secret(std::string_view key) {
  return key.ends_with("password") || key.ends_with("secret") || key.find('%') != key.npos;
}

}  // namespace

bool is_server_address(std::string_view file) {
  return file.starts_with("postgresql://") || file.starts_with("postgres://");
}

std::string without_passwords(std::string_view file) {
  std::string address(file);
  if (!is_server_address(file)) return address;
  for (std::size_t mark = 0; (mark = address.find_first_of("?&", mark)) != address.npos;) {
    const std::size_t end = std::min(address.find('&', mark + 1), address.size());
    const std::string_view setting = std::string_view(address).substr(mark + 1, end - mark - 1);
    const std::size_t equals = setting.find('=');
    if (equals == setting.npos || !names_a_secret(setting.substr(0, equals))) {
      ++mark;
    } else {
      address.erase(end == address.size() ? mark : mark + 1, end - mark);
    }
  }
  // The last @ ends the password, even one whose own marks were not escaped.
  const std::size_t colon = address.find(':', address.find("//"));
  const std::size_t at = address.rfind('@');
  if (at != address.npos && colon < at) address.erase(colon, at - colon);
  return address;
}

std::string with_passwords_hidden(std::string_view message) {
  std::string text;
  for (std::size_t start = 0; (start = message.find("postgres")) != message.npos;) {
    const std::size_t end = std::min(message.find_first_of(" \n", start), message.size());
    text.append(message.substr(0, start)) += without_passwords(message.substr(start, end - start));
    message.remove_prefix(end);
  }
  return text.append(message);
}

}  // namespace joinscope
