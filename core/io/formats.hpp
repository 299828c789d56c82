#pragma once

#include <string_view>

#include "core/io/reader/files.hpp"
#include "core/io/reader/reading.hpp"

namespace joinscope {

/// Null where no format has it.
const Format* format_with_extension(std::string_view extension);

/// The one that the options name. Else by content where that tells, and else by extension. Throws
/// an Error that names a format which is known but not read, with a way to convert it.
const Format& detect_format(Reading& reading);

/// Reads a file in the format that the options name, or else in the one that is detected.
Contents read_file(Reading& reading);

}  // namespace joinscope
