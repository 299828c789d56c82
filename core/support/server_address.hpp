// A set may be named by a PostgreSQL address in place of a file.
#pragma once

#include <string>
#include <string_view>

namespace joinscope {

bool is_server_address(std::string_view file);

/// The name of a file as it is, and an address without its passwords. Whatever is shown or stored
/// goes through this.
std::string without_passwords(std::string_view file);

/// The same for each address within a message.
std::string with_passwords_hidden(std::string_view message);

}  // namespace joinscope
