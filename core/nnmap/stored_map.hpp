#pragma once

#include <cstddef>

#include "core/join/model/inputs.hpp"

namespace joinscope {

/// What a stored map of this width takes for `covered` of `query_rows` rows.
std::size_t map_bytes(std::size_t query_rows, std::size_t covered, std::size_t width);

/// With `partial`, only the covered queries are kept.
StoredNnMap pack_map(NnMap map, bool partial);

/// With a place for every query row, as the join wants it.
NnMap unpack_map(const StoredNnMap& stored, std::size_t query_rows);

}  // namespace joinscope
