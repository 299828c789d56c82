#pragma once

#include <cstdint>
#include <vector>

#include "core/projection/centred_layout.hpp"

namespace joinscope {

/// For each place in the layout's nodes, the places joined to it by an edge in either direction.
std::vector<std::vector<std::uint32_t>> undirected_links(const CentredLayout& layout);

/// The places of the layout's nodes in the order in which they stand around the query. Each lies
/// beside its nearest graph neighbour, and no two regions under `threshold` interleave.
std::vector<std::uint32_t> ring_order(const CentredLayout& layout, const Space& space,
                                      double threshold);

}  // namespace joinscope
