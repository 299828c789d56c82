#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string_view>

namespace joinscope {

/// Untrusted JSON. Throws Error if it is malformed or nested more than 64 deep.
nlohmann::json parse_json(std::string_view text);

/// Throws an Error that names the limit where brackets are nested more than 64 deep.
void check_json_depth(std::string_view text);

/// The library's message without its error code.
std::string json_complaint(const std::exception& failure);

}  // namespace joinscope
