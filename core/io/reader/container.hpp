#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/io/reader/reading.hpp"

namespace joinscope {

inline constexpr const char* kNoEntryForEachRow = "it is no list with an entry for each row";

/// Which of a container's matrices to read: the one named, the only one, or `train` beside `test`.
/// Notes the choice in the facts. Throws an Error that lists them otherwise.
std::string choose_array(Reading& reading, std::vector<std::string> matrices);

/// The same for a store's collections or tables: the number of the one that --collection or
/// FOLDER:NAME names, or else of the only one among `filled`.
std::size_t choose_collection(Reading& reading, std::vector<std::string> names,
                              std::span<const std::size_t> filled);

/// The first few, for a message.
std::string listed(std::span<const std::string> names);

}  // namespace joinscope
