#include "core/io/indexes/index_writers.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/io/indexes/hnswlib_file.hpp"

namespace joinscope {
namespace {

class NumberWriter {
 public:
  explicit NumberWriter(const ByteSink& sink) : sink_(sink) {}

  void text(std::string_view bytes) const {
    if (!bytes.empty()) sink_(bytes);
  }
  template <class Values>
  void all(const Values& values) const {
    text({reinterpret_cast<const char*>(values.data()), std::span(values).size_bytes()});
  }
  template <class T>
  void put(auto value) const {
    all(std::array{static_cast<T>(value)});
  }
  /// With its length first.
  template <class Values>
  void array(const Values& values) const {
    put<std::uint64_t>(values.size());
    all(values);
  }
  /// Padded to its slots.
  void links(std::span<const NodeId> list, std::size_t slots, NodeId padding) const {
    if (list.size() > slots) throw Error("a node has more edges than its index has room for");
    all(list);
    all(std::vector(slots - list.size(), padding));
  }

 private:
  const ByteSink& sink_;
};

/// For each node, the number of upper layers that it is on.
std::vector<std::uint32_t> levels_of_nodes(const Graph& graph) {
  std::vector<std::uint32_t> levels(graph.size());
  for (std::uint32_t level = 1; level <= graph.layers.size(); ++level) {
    for (const NodeId node : graph.layers[level - 1].nodes) levels[node] = level;
  }
  return levels;
}

/// The scale of the levels that later rows draw.
double level_factor_of(const IndexPart& part) {
  return 1 / std::log(static_cast<double>(std::max<std::size_t>(part.upper_slots, 2)));
}

class FaissWriter : NumberWriter {
 public:
  using NumberWriter::NumberWriter;

  void write(const IndexPart& part) const {
    write_header(part);
    switch (part.kind) {
      case IndexPart::Kind::kFlat:
        return write_flat(part);
      case IndexPart::Kind::kInverted:
        return write_inverted(part);
      case IndexPart::Kind::kHnsw:
        write_hnsw(part);
        break;
      case IndexPart::Kind::kNsg:
        write_nsg(part);
        break;
      case IndexPart::Kind::kTransform:
        put<std::uint32_t>(part.chain.size());
        for (const Transform& step : part.chain) text(step.stored);
        break;
      default:
        break;
    }
    for (const IndexPart& inner : part.parts) write(inner);
    if (part.kind == IndexPart::Kind::kRefine) put<float>(part.k_factor);
    if (part.kind == IndexPart::Kind::kIdMap) array(ids_of(part));
  }

 private:
  static std::vector<std::int64_t> ids_of(const IndexPart& part) {
    if (!part.ids.empty()) return part.ids;
    std::vector<std::int64_t> ids(part.rows);
    std::iota(ids.begin(), ids.end(), 0);
    return ids;
  }

  void write_header(const IndexPart& part) const {
    text(part.tag);
    put<std::uint32_t>(part.dimension);
    if (part.is_binary()) put<std::uint32_t>(part.dimension / 8);
    put<std::uint64_t>(part.rows);
    // Two numbers that FAISS no longer reads.
    if (!part.is_binary()) all(std::array<std::uint64_t, 2>{1U << 20U, 1U << 20U});
    put<std::uint8_t>(1);
    put<std::uint32_t>(part.metric);
    if (part.metric > IndexPart::kL2) put<float>(0);
  }

  void write_codec(const Codec& codec) const {
    if (codec.kind == Codec::Kind::kScalar) {
      put<std::uint32_t>(codec.type);
      // The rule for training its ranges, and that rule's argument.
      put<std::uint64_t>(0);
      all(std::array<std::uint64_t, 2>{codec.dimension, codec.code_bytes()});
    } else {
      all(std::array<std::uint64_t, 3>{codec.dimension, codec.parts, codec.bits});
    }
    array(codec.trained);
  }

  void write_code(const IndexPart& part, std::size_t row) const {
    const std::size_t size = part.codec.code_bytes();
    if (part.codec.lossy()) return all(std::span(*part.codes).subspan(row * size, size));
    std::vector<float> room;
    const std::span<const float> values = part.vectors->block(row, 1, room);
    part.is_binary() ? all(part.codec.encode(values)) : all(values);
  }

  void write_flat(const IndexPart& part) const {
    if (part.codec.lossy()) write_codec(part.codec);
    const bool floats = part.codec.kind == Codec::Kind::kFloats;
    put<std::uint64_t>(part.rows * (floats ? part.dimension : part.codec.code_bytes()));
    for (std::size_t row = 0; row < part.rows; ++row) write_code(part, row);
    text(part.settings);
  }

  void write_direct_map(const IndexPart& part, const Adjacency& members,
                        std::span<const std::int64_t> ids) const {
    std::vector<std::int64_t> places(part.direct_map == 0 ? 0 : part.rows);
    for (std::size_t cell = 0; !places.empty() && cell < members.size(); ++cell) {
      auto place = static_cast<std::int64_t>(cell << 32U);
      for (const NodeId row : members[cell]) places[row] = place++;
    }
    // An array serves only ids that count the rows.
    const bool hashed = part.direct_map > 1 || (part.direct_map == 1 && !part.ids.empty());
    put<std::uint8_t>(hashed ? 2 : part.direct_map);
    if (!hashed) return array(places);
    all(std::array<std::uint64_t, 2>{0, part.rows});
    for (std::size_t row = 0; row < part.rows; ++row) all(std::array{ids[row], places[row]});
  }

  void write_inverted(const IndexPart& part) const {
    const std::size_t cells = part.parts.front().rows;
    const std::size_t code_bytes = part.codec.code_bytes();
    all(std::array<std::uint64_t, 2>{cells, part.width});
    write(part.parts.front());
    const std::vector<std::int64_t> ids = ids_of(part);
    const Adjacency members = lists_holding(
        cells, part.rows, [&](std::size_t row) { return std::span(&part.cells[row], 1); });
    write_direct_map(part, members, ids);
    if (part.codec.kind == Codec::Kind::kScalar) {
      write_codec(part.codec);
      put<std::uint64_t>(code_bytes);
    }
    if (part.codec.lossy()) put<std::uint8_t>(part.by_residual);
    if (part.codec.kind == Codec::Kind::kProduct) {
      put<std::uint64_t>(code_bytes);
      write_codec(part.codec);
    }
    text("ilar");
    all(std::array<std::uint64_t, 2>{cells, code_bytes});
    text("full");
    put<std::uint64_t>(cells);
    for (std::size_t cell = 0; cell < cells; ++cell) put<std::uint64_t>(members[cell].size());
    for (std::size_t cell = 0; cell < cells; ++cell) {
      for (const NodeId row : members[cell]) write_code(part, row);
      for (const NodeId row : members[cell]) put<std::int64_t>(ids[row]);
    }
  }

  void write_hnsw(const IndexPart& part) const {
    const Graph none{.entry = kNoNode};
    const Graph& graph = part.graph ? part.graph->graph : none;
    std::vector<double> odds;
    std::vector<std::uint32_t> slots{0};
    const double step = std::exp(-1 / level_factor_of(part));
    for (double share = 1 - step; share >= 1e-9 || odds.size() <= graph.layers.size();) {
      slots.push_back(slots.back() + static_cast<std::uint32_t>(odds.empty() ? part.base_slots
                                                                             : part.upper_slots));
      odds.push_back(std::exchange(share, share * step));
    }
    std::vector<std::uint32_t> levels = levels_of_nodes(graph);
    std::vector<std::uint64_t> offsets{0};
    for (std::uint32_t& level : levels) offsets.push_back(offsets.back() + slots[++level]);
    array(odds);
    array(slots);
    array(levels);
    array(offsets);
    put<std::uint64_t>(offsets.back());
    for (NodeId node = 0; node < graph.size(); ++node) {
      links(graph.edges[node], part.base_slots, kNoNode);
      for (std::size_t level = 1; level < levels[node]; ++level)
        links(graph.layers[level - 1].neighbours(node), part.upper_slots, kNoNode);
    }
    put<NodeId>(graph.entry);
    put<std::int32_t>(part.graph ? static_cast<int>(graph.layers.size()) : -1);
    put<std::uint32_t>(part.build_beam);
    put<std::uint32_t>(part.width);
    put<std::uint32_t>(1);
  }

  void write_nsg(const IndexPart& part) const {
    const Graph& graph = part.graph->graph;
    text(part.settings);
    // The fourth is C, which only a build reads.
    for (const std::size_t number :
         {part.rows, part.base_slots, part.build_beam, part.base_slots + 100, part.width})
      put<std::uint32_t>(number);
    put<NodeId>(graph.entry);
    put<std::uint8_t>(1);
    for (NodeId node = 0; node < graph.size(); ++node) {
      links(graph.edges[node], std::min(graph.edges[node].size(), part.base_slots), kNoNode);
      put<NodeId>(kNoNode);
    }
  }
};

}  // namespace

void write_faiss(const IndexPart& root, const ByteSink& sink) {
  FaissWriter(sink).write(root);
}

void write_hnswlib(const IndexPart& root, std::span<const std::int64_t> labels,
                   std::size_t capacity, const ByteSink& sink) {
  const NumberWriter out(sink);
  const Graph& graph = root.graph->graph;
  const std::size_t vector_offset = 4 + 4 * root.base_slots;
  const std::size_t label_offset = vector_offset + 4 * root.dimension;
  out.all(std::array{HnswlibHeader{.links_offset = 0,
                                   .capacity = std::max(capacity, root.rows),
                                   .count = root.rows,
                                   .record_size = label_offset + 8,
                                   .label_offset = label_offset,
                                   .vector_offset = vector_offset,
                                   .top_level = static_cast<std::int32_t>(graph.layers.size()),
                                   .entry = graph.entry,
                                   .upper_slots = root.upper_slots,
                                   .base_slots = root.base_slots,
                                   .links = root.upper_slots,
                                   .level_factor = level_factor_of(root),
                                   .build_beam = std::max(root.build_beam, root.upper_slots)}});
  const auto write_list = [&](std::span<const NodeId> list, std::size_t slots) {
    out.put<std::uint32_t>(list.size());
    out.links(list, slots, 0);
  };
  std::vector<float> room;
  for (NodeId node = 0; node < root.rows; ++node) {
    write_list(graph.edges[node], root.base_slots);
    out.all(root.parts.front().vectors->block(node, 1, room));
    out.put<std::int64_t>(labels.empty() ? std::int64_t{node} : labels[node]);
  }
  const std::vector<std::uint32_t> levels = levels_of_nodes(graph);
  for (NodeId node = 0; node < root.rows; ++node) {
    out.put<std::uint32_t>(levels[node] * (4 + 4 * root.upper_slots));
    for (std::size_t level = 0; level < levels[node]; ++level)
      write_list(graph.layers[level].neighbours(node), root.upper_slots);
  }
}

}  // namespace joinscope
