#include "core/io/graph_file.hpp"

#include <fmt/format.h>

#include "core/io/formats.hpp"
#include "core/io/saved_index.hpp"
#include "core/io/vecs.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// Until the file ends, each node's count and links.
Graph read_link_lists(ByteReader& in, NodeId entry) {
  AdjacencyBuilder edges;
  std::vector<NodeId> links;
  while (!in.at_end()) {
    const double bytes = 4.0 * in.get<std::uint32_t>();
    in.expect(bytes, "a node's links");
    require_memory(bytes, "a node's links");
    links.resize(static_cast<std::size_t>(bytes / 4));
    in.read(std::span(links));
    edges.add(links);
  }
  return {edges.finish(), entry};
}

Contents read_diskann_vectors(const std::filesystem::path& file, const Reading& reading) {
  ByteReader in = open_unpacked(file, reading.progress);
  const auto size = in.remaining();
  if (size && *size > 8 && fits_bin(in.peek(8), *size, Scalar::kUint8)) {
    throw Error(fmt::format(
        "it does not say whether its bytes are signed. Open it as --data {} --data-graph {} "
        "--format u8bin (or i8bin)",
        file.string(), reading.path.string()));
  }
  Reading vectors{in, reading.facts};
  return read_bin(vectors, Scalar::kFloat32);
}

}  // namespace

bool looks_like_diskann(std::string_view head) {
  if (head.size() < 28) return false;
  ByteReader in = ByteReader::of(head);
  const auto size = in.get<std::uint64_t>();
  const auto degree = in.get<std::uint32_t>();
  const auto entry = in.get<std::uint32_t>();
  const auto frozen = in.get<std::uint64_t>();
  return size >= head.size() && size % 4 == 0 && size < (std::uint64_t{1} << 42U) &&
         degree <= 65536 && entry < size / 4 && frozen <= 65536 &&
         in.get<std::uint32_t>() <= degree;
}

GraphFile read_diskann_graph(ByteReader& in) {
  const auto size = in.get<std::uint64_t>();
  in.skip(4);
  const auto entry = in.get<NodeId>();
  const auto frozen = in.get<std::uint64_t>();
  GraphFile file{read_link_lists(in, entry), frozen};
  if (in.position() != size) {
    throw Error(fmt::format("it is cut short or damaged: its header says {} bytes, and it has {}",
                            size, in.position()));
  }
  return file;
}

GraphFile read_nsg_graph(ByteReader& in) {
  in.skip(4);
  const auto entry = in.get<NodeId>();
  return {read_link_lists(in, entry)};
}

Contents with_graph(const VectorSet& set, GraphFile file) {
  if (file.graph.size() != set.rows() || file.frozen > set.rows()) {
    throw Error(fmt::format("the graph has {} nodes{}, and there are {} vectors", file.graph.size(),
                            file.frozen > 0 ? fmt::format(" ({} frozen)", file.frozen) : "",
                            set.rows()));
  }
  file.graph.check();
  if (file.frozen == 0) return {set, std::move(file.graph)};
  SetInfo info = set.info();
  info.excluded.resize(set.rows());
  for (std::size_t i = 1; i <= file.frozen; ++i) info.excluded[set.rows() - i] = true;
  return {set.with_info(std::move(info)), std::move(file.graph)};
}

Contents read_diskann(Reading& reading) {
  GraphFile graph = read_diskann_graph(reading.in);
  std::filesystem::path stem = reading.path;
  if (stem.extension() == ".gz") stem.replace_extension();
  std::error_code ignored;
  std::string file = stem.string() + ".data";
  if (!std::filesystem::exists(file, ignored) && std::filesystem::exists(file + ".gz", ignored)) {
    file += ".gz";
  }
  for (const char* extension : {".tags", ".del"}) {
    if (!std::filesystem::exists(stem.string() + extension, ignored)) continue;
    reading.facts.warnings.push_back(fmt::format(
        "its {} file is not read: results show the position of every vector", extension));
  }
  const Contents vectors =
      naming("its vectors, " + file, [&] { return read_diskann_vectors(file, reading); });
  return with_graph(vectors.set, std::move(graph));
}

}  // namespace joinscope
