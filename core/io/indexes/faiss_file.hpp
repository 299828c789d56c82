#pragma once

#include <string_view>

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// Any index that FAISS writes, read or not.
bool looks_like_faiss(std::string_view head);

/// Flat, scalar and product codes; alone or under IVF, HNSW or NSG; and inside IDMap, PreTransform
/// and Refine.
Contents read_faiss(Reading& reading);
/// The index in a store. An Error names the file.
Contents read_faiss_file(const std::filesystem::path& file, const Reading& store);

}  // namespace joinscope
