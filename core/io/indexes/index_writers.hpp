#pragma once

#include <functional>
#include <string_view>

#include "core/library/library_index.hpp"

namespace joinscope {

using ByteSink = std::function<void(std::string_view)>;

/// As FAISS's write_index or write_index_binary does.
void write_faiss(const IndexPart& root, const ByteSink& sink);

/// As hnswlib's saveIndex does, for a kHnsw over floats. Without `labels` the rows are counted.
void write_hnswlib(const IndexPart& root, std::span<const std::int64_t> labels,
                   std::size_t capacity, const ByteSink& sink);

}  // namespace joinscope
