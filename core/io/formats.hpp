#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/reader/files.hpp"
#include "core/io/reader/reading.hpp"

namespace joinscope {

struct Format {
  /// As typed after --format, and as `info` prints it.
  std::string_view name;
  std::string_view title;
  /// With their dots, in lower case.
  std::vector<std::string_view> extensions;
  Contents (*read)(Reading& reading);
  /// Its library opens the file by name, so it cannot be gzipped or come through a pipe.
  bool needs_file = false;
  /// It is a folder, which may also be named by the main file in it.
  bool is_folder = false;

  [[nodiscard]] bool is_text() const;
};

std::span<const Format> formats();

/// Throws UsageError, with the names there are, for any other name.
const Format& find_format(std::string_view name);

/// Null where no format has it.
const Format* format_with_extension(std::string_view extension);

/// The one that the options name. Else by content where that tells, and else by extension. Throws
/// an Error that names a format which is known but not read, with a way to convert it.
const Format& detect_format(Reading& reading);

/// Reads a file in the format that the options name, or else in the one that is detected.
Contents read_file(Reading& reading);

}  // namespace joinscope
