#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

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

  [[nodiscard]] bool is_text() const;
};

std::span<const Format> formats();

/// Throws UsageError, with the names there are, for any other name.
const Format& find_format(std::string_view name);

/// False too where that cannot be told.
bool is_there(const std::filesystem::path& path);

/// In lower case, and the one before a final ".gz".
std::string extension_of(const std::filesystem::path& file);

/// The file's bytes, unpacked if it is gzipped.
ByteReader open_unpacked(const std::filesystem::path& file, const Progress& progress);

/// By content where that tells, else by extension. Throws an Error that names a format which is
/// known but not read, with a way to convert it.
const Format& detect_format(Reading& reading);

}  // namespace joinscope
