#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/graph/index.hpp"
#include "core/join/model/nn_map.hpp"
#include "core/join/model/query_tree.hpp"
#include "core/support/option.hpp"

namespace joinscope {

inline constexpr std::size_t kMaxMapWidth = 1024;

struct NnMapOptions {
  /// How many nearest rows each query keeps.
  std::size_t width = 1;
  /// Examines every pair, so that "no match" is a certificate.
  bool exact = false;
  /// The share of the queries that get an entry.
  double coverage = 1;

  bool operator==(const NnMapOptions&) const = default;
};

template <>
std::span<const Option<NnMapOptions>> options_of<NnMapOptions>();

/// Searches `data_index` in the order of the tree, each query starting from its parent's witness.
/// The same at any thread count. In a self-join a row is not its own witness.
NnMap build_witnesses(const Workload& workload, const Index& data_index, const QueryTree& order,
                      const NnMapOptions& options = {}, const Progress& progress = {});

/// A map that covers no query yet.
NnMap empty_witnesses(std::size_t queries, std::size_t width, bool exact);

/// Offers each of these queries what a search finds, and scores it. `parents` is empty or a tree's.
/// Returns the distances that the searches took.
std::uint64_t search_witnesses(const Workload& workload, const Index& data_index,
                               std::span<const RowId> queries, std::span<const RowId> parents,
                               NnMap& map, const Progress& progress = {});

/// The same, and then a check against all rows if the map is exact.
std::uint64_t find_witnesses(const Workload& workload, const Index& data_index,
                             std::span<const RowId> queries, std::span<const RowId> parents,
                             NnMap& map, const Progress& progress = {});

}  // namespace joinscope
