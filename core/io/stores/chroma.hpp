#pragma once

#include <filesystem>

#include "core/io/reader/reading.hpp"
#include "core/io/stores/database.hpp"

namespace joinscope {

inline constexpr const char* kChromaDatabase = "chroma.sqlite3";

bool is_chroma(Database& database);

/// One collection of Chroma 0.4 to 1.x: its live rows in the order in which they were added.
Contents read_chroma(Database& database, const std::filesystem::path& folder, Reading& reading);
/// `reading.path` is the folder, or the database in it.
Contents read_chroma(Reading& reading);

}  // namespace joinscope
