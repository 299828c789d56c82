#include "core/io/indexes/hnswlib_file.hpp"

#include <fmt/format.h>

#include <cstring>

#include "core/io/indexes/saved_index.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

struct HnswlibHeader {
  std::uint64_t links_offset;
  std::uint64_t capacity;
  std::uint64_t count;
  std::uint64_t record_size;
  std::uint64_t label_offset;
  std::uint64_t vector_offset;
  std::int32_t top_level;
  std::uint32_t entry;
  std::uint64_t upper_slots;
  std::uint64_t base_slots;
  std::uint64_t links;
  double level_factor;
  std::uint64_t build_beam;

  [[nodiscard]] bool consistent() const {
    return links_offset == 0 && base_slots <= UINT16_MAX && upper_slots <= UINT16_MAX &&
           vector_offset == 4 + 4 * base_slots && label_offset > vector_offset &&
           label_offset % 4 == 0 && record_size > label_offset && record_size - label_offset == 8;
  }
};
static_assert(sizeof(HnswlibHeader) == 96);

/// A list on any layer: a word with its degree and flags, then its slots.
std::span<const NodeId> hnswlib_links(std::span<const NodeId> list, std::size_t node) {
  const std::size_t degree = list[0] & 0xFFFFU;
  if (degree >= list.size()) {
    throw Error(fmt::format("it is damaged: node {} has {} links in {} slots", node, degree,
                            list.size() - 1));
  }
  return list.subspan(1, degree);
}

std::vector<Layer> read_hnswlib_layers(ByteReader& in, const HnswlibHeader& header) {
  LayersBuilder layers;
  std::vector<NodeId> list(1 + header.upper_slots);
  for (NodeId node = 0; node < header.count; ++node) {
    const auto bytes = in.get<std::uint32_t>();
    if (bytes % (4 * list.size()) != 0) {
      throw Error(fmt::format("it is damaged: node {} has a part of a layer", node));
    }
    for (std::size_t level = 1; level <= bytes / (4 * list.size()); ++level) {
      in.read(std::span(list));
      layers.add(node, level, hnswlib_links(list, node));
    }
  }
  return layers.finish();
}

}  // namespace

bool looks_like_hnswlib(std::string_view head) {
  HnswlibHeader header{};
  if (head.size() < sizeof header) return false;
  std::memcpy(&header, head.data(), sizeof header);
  return header.consistent();
}

Contents read_hnswlib(Reading& reading) {
  ByteReader& in = reading.in;
  reading.facts.stored_type = name_of(Scalar::kFloat32);
  const auto header = in.get<HnswlibHeader>();
  if (!header.consistent()) throw Error("its header is not that of an hnswlib index of floats");
  MatrixBuilder matrix({header.count, (header.label_offset - header.vector_offset) / 4});
  in.expect(static_cast<double>(header.count * (header.record_size + 4)),
            fmt::format("{} nodes", header.count));

  SetInfo info;
  AdjacencyBuilder edges;
  std::vector<NodeId> list(1 + header.base_slots);
  for (std::size_t node = 0; node < header.count; ++node) {
    constexpr NodeId kDeleted = 1U << 16U;
    in.read(std::span(list));
    edges.add(hnswlib_links(list, node));
    info.excluded.push_back((list[0] & kDeleted) != 0);
    matrix.read(in, {}, 1);
    info.ids.push_back(in.get<std::int64_t>());
  }
  Graph graph{edges.finish(), header.entry, read_hnswlib_layers(in, header)};
  in.expect_end();
  return finish_saved_index(matrix, std::move(info), std::move(graph));
}

}  // namespace joinscope
