#pragma once

#include <filesystem>

#include "core/io/reader/reading.hpp"
#include "core/io/trees/tree.hpp"

namespace joinscope {

Contents read_json(Reading& reading);
/// Also torch's older form, which is a row of pickles.
Contents read_pickle(Reading& reading);
Contents read_torch(Reading& reading);

/// One of a store's files. An Error names it.
Value parse_json_file(const std::filesystem::path& file, Tree& tree, const Reading& store);
Value parse_pickle_file(const std::filesystem::path& file, Tree& tree, const Reading& store);

}  // namespace joinscope
