#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/io/reading.hpp"

/// The graph files of NSG and of DiskANN's in-memory index, whose vectors lie in another file.
namespace joinscope {

struct GraphFile {
  Graph graph;
  /// DiskANN's starting points, which are the last nodes: walked, never reported.
  std::uint64_t frozen = 0;
};

/// By its header alone, so that one which is cut short is known too.
bool looks_like_diskann(std::string_view head);
GraphFile read_diskann_graph(ByteReader& in);
GraphFile read_nsg_graph(ByteReader& in);

/// Throws Error unless the graph has a node for each row.
Contents with_graph(const VectorSet& set, GraphFile file);

/// With the vectors in the `.data` file beside it.
Contents read_diskann(Reading& reading);

}  // namespace joinscope
