#pragma once

#include <filesystem>

#include "core/io/reader/reading.hpp"
#include "core/io/trees/tree.hpp"

namespace joinscope {

Contents read_json(Reading& reading);
/// Each line is an array of numbers, or an object that holds one, or an object of numbers.
Contents read_json_lines(Reading& reading);
/// JSON Lines without vectors.
Columns read_json_columns(Reading& reading, TableUse use);
/// Also torch's older form, which is a row of pickles.
Contents read_pickle(Reading& reading);
Contents read_torch(Reading& reading);

/// A pickled FAISS index, or a whole LangChain store around one. Nothing for any other tree.
std::optional<Contents> read_pickled_index(Tree& tree, Value root, Reading& reading);

/// One of a store's files. An Error names it.
Value parse_json_file(const std::filesystem::path& file, Tree& tree, const Reading& store);
Value parse_pickle_file(const std::filesystem::path& file, Tree& tree, const Reading& store);

}  // namespace joinscope
