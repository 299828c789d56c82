#pragma once

#include <cstddef>
#include <vector>

#include "core/join/model/nn_map.hpp"

namespace joinscope {

/// A map as it is kept between joins: a partial one takes room only for the queries it covers.
struct StoredNnMap {
  /// The query rows that `witnesses` is about, ascending; empty if it has a place for every row.
  std::vector<RowId> covered;
  NnMap witnesses;

  [[nodiscard]] bool partial() const { return !covered.empty(); }
  [[nodiscard]] std::size_t covered_queries() const;
  [[nodiscard]] std::size_t bytes() const;
  /// Throws Error unless it fits sets of these sizes. Call it on any map read from a file.
  void check(std::size_t query_rows, std::size_t data_rows) const;
};

/// What a stored map of this width takes for `covered` of `query_rows` rows.
std::size_t map_bytes(std::size_t query_rows, std::size_t covered, std::size_t width);

/// With `partial`, only the covered queries are kept.
StoredNnMap pack_map(NnMap map, bool partial);

/// With a place for every query row, as the join wants it.
NnMap unpack_map(const StoredNnMap& stored, std::size_t query_rows);

}  // namespace joinscope
