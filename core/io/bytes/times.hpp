#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace joinscope {

/// As ColumnType spells them, from a count of a unit that NumPy names: D, h, m, s, ms, us or ns.
/// Both are empty for any other unit. A count of days gives a date.
std::string timestamp_text(std::int64_t count, std::string_view unit);
std::string duration_text(std::int64_t count, std::string_view unit);

}  // namespace joinscope
