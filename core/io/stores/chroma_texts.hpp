#pragma once

#include <cstdint>
#include <span>

#include "core/io/reader/reading.hpp"
#include "core/io/stores/database.hpp"

namespace joinscope {

/// The names, keys and labels of these rows of the table `embeddings`, from their documents, ids
/// and metadata.
SetInfo describe_chroma_rows(Database& database, std::span<const std::int64_t> rows,
                             Reading& reading);

}  // namespace joinscope
