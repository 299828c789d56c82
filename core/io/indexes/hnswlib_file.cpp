#include "core/io/indexes/hnswlib_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "core/io/indexes/saved_index.hpp"
#include "core/io/reader/number_guess.hpp"
#include "core/library/library_index.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// A list on any layer: a word with its degree and flags, then its slots.
std::span<const NodeId> hnswlib_links(std::span<const NodeId> list, std::size_t node) {
  return counted_links(list, list[0] & 0xFFFFU, node);
}

/// The header gives only the size of a vector. hnswlib has spaces of floats and of bytes.
Scalar hnswlib_scalar(Reading& reading, const HnswlibHeader& header) {
  if (const auto chosen = chosen_number_type(reading.options)) return *chosen;
  const std::string_view records = reading.in.peek(1U << 18U);
  std::string sample;
  for (std::size_t node = 0;
       node < header.count && (node + 1) * header.record_size <= records.size(); ++node) {
    sample +=
        records.substr(node * header.record_size + header.vector_offset, header.vector_bytes());
  }
  if (header.vector_bytes() % 4 == 0 && !looks_like_bytes(sample)) {
    if (!are_usual_numbers(sample, Scalar::kFloat32)) {
      reading.facts.warnings.emplace_back(
          "its numbers are odd ones for floats; if they are bytes, say --number-type uint8");
    }
    return Scalar::kFloat32;
  }
  reading.facts.warnings.emplace_back(
      "its vectors were taken for unsigned bytes; if they are not, give --number-type");
  return Scalar::kUint8;
}

}  // namespace

bool HnswlibHeader::consistent() const {
  return links_offset == 0 && base_slots <= UINT16_MAX && upper_slots <= UINT16_MAX &&
         vector_offset == 4 + 4 * base_slots && label_offset > vector_offset &&
         record_size > label_offset && record_size - label_offset == 8 && record_size <= UINT32_MAX;
}

void HnswlibHeader::expect_nodes(const ByteReader& in) const {
  in.expect(static_cast<double>(count) * static_cast<double>(record_size),
            fmt::format("{} nodes", count));
}

HnswlibNodes read_hnswlib_nodes(ByteReader& in, const HnswlibHeader& header,
                                const std::function<void(std::size_t)>& read_vector) {
  header.expect_nodes(in);
  HnswlibNodes nodes;
  AdjacencyBuilder edges;
  if (in.remaining()) edges.reserve(header.count * header.base_slots);
  std::vector<NodeId> list(1 + header.base_slots);
  for (std::size_t node = 0; node < header.count; ++node) {
    constexpr NodeId kDeleted = 1U << 16U;
    in.read(std::span(list));
    edges.add(hnswlib_links(list, node));
    nodes.deleted.push_back((list[0] & kDeleted) != 0);
    read_vector(node);
    nodes.labels.push_back(in.get<std::int64_t>());
  }
  nodes.graph = {edges.finish(), header.entry};
  return nodes;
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

bool looks_like_hnswlib(std::string_view head) {
  HnswlibHeader header{};
  if (head.size() < sizeof header) return false;
  std::memcpy(&header, head.data(), sizeof header);
  return header.consistent();
}

Contents read_hnswlib(Reading& reading) {
  ByteReader& in = reading.in;
  const auto header = in.get<HnswlibHeader>();
  if (!header.consistent()) throw Error("its header is not that of an hnswlib index");
  const Scalar scalar = hnswlib_scalar(reading, header);
  reading.facts.stored_type = name_of(scalar);
  if (header.vector_bytes() % size_of(scalar) != 0) {
    throw Error(fmt::format("its vectors of {} bytes cannot be {}", header.vector_bytes(),
                            name_of(scalar)));
  }
  MatrixBuilder matrix(header.shape(scalar));
  HnswlibNodes nodes =
      read_hnswlib_nodes(in, header, [&](std::size_t /*node*/) { matrix.read(in, {scalar}, 1); });
  nodes.graph.layers = read_hnswlib_layers(in, header);
  in.expect_end();
  SetInfo info{.ids = std::move(nodes.labels), .status = deleted_where(nodes.deleted)};
  info.unsigned_ids = std::ranges::any_of(info.ids, [](std::int64_t label) { return label < 0; });
  // The file stores no ef, and this is the one that hnswlib starts with.
  info.saved = {Library::kHnswlib, 10};
  LibraryIndex index{
      hnsw_part(flat_part(nullptr, matrix.dimension(), IndexPart::kL2, false), header.upper_slots,
                std::min<std::size_t>(header.build_beam, 1e9), 10),
      Library::kHnswlib};
  index.root.base_slots = header.base_slots;
  index.capacity = header.capacity;
  info.saved.index = std::make_shared<const LibraryIndex>(std::move(index));
  return finish_saved_index(matrix, std::move(info), std::move(nodes.graph));
}

}  // namespace joinscope
