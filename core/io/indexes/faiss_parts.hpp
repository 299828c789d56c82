#pragma once

#include "core/io/bytes/byte_reader.hpp"
#include "core/library/library_index.hpp"

namespace joinscope {

/// A whole FAISS file, with its rows in the order of their ids.
LibraryIndex read_faiss_parts(ByteReader& in, bool has_originals = false);

}  // namespace joinscope
