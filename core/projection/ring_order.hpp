#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/api/centred_layout.hpp"

namespace joinscope {

/// For each place in the layout's nodes, the places joined to it by an edge in either direction.
EdgeLists undirected_links(const CentredLayout& layout, bool with_added);

/// The places of the layout's nodes in the order in which they stand around the query. Graph
/// neighbours lie together, and no two of the `regions` interleave.
std::vector<std::uint32_t> ring_order(const CentredLayout& layout, std::span<const Region> regions);

}  // namespace joinscope
