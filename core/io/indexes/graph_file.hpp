#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/io/bytes/number_type.hpp"
#include "core/io/reader/reading.hpp"

/// The graph files of NSG and of DiskANN's in-memory index, whose vectors lie in another file.
namespace joinscope {

struct GraphFile {
  Graph graph;
  /// The ids and the status of its nodes, and how its library searches it.
  SetInfo info;
  /// Of the vectors, where a file beside the graph says it.
  std::optional<Scalar> scalar;
};

/// By its header alone, so that one which is cut short is known too.
bool looks_like_diskann(std::string_view head);
/// With the `.tags`, `.del` and `_metadata.bin` files beside it. Frozen and deleted points have
/// lost their tags, so among tagged points they get the ids -1, -2 and so on.
GraphFile read_diskann_graph(Reading& reading);
GraphFile read_nsg_graph(ByteReader& in);

/// Throws Error unless the graph has a node for each row. The set's own ids win over the file's.
Contents with_graph(const VectorSet& set, GraphFile file);

/// With the vectors in the `.data` file beside it.
Contents read_diskann(Reading& reading);

}  // namespace joinscope
