#include "core/io/indexes/faiss_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/bytes/text.hpp"
#include "core/io/indexes/saved_index.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

struct FaissHeader {
  std::string tag;
  MatrixShape shape;
  bool inner_product = false;
};

[[noreturn]] void refuse_faiss_kind(std::string_view tag) {
  throw Error(fmt::format(
      "it is a quantised, inverted-file or other FAISS index ({}), and only Flat, HNSWFlat and "
      "NSGFlat are read. Convert it: i = faiss.read_index(FILE); numpy.save('vectors.npy', "
      "i.reconstruct_n(0, i.ntotal))",
      quoted_text(tag)));
}

FaissHeader read_faiss_header(ByteReader& in) {
  FaissHeader header{in.text(4)};
  constexpr std::array<std::string_view, 7> kRead{"IxF2", "IxFI", "IxFl", "IHNf",
                                                  "INSf", "IxMp", "IxM2"};
  if (std::ranges::count(kRead, header.tag) == 0) refuse_faiss_kind(header.tag);
  header.shape.dimension = in.get<std::uint32_t>();
  header.shape.rows = in.get<std::uint64_t>();
  header.shape.check();
  in.skip(2 * 8 + 1);
  const auto metric = in.get<std::int32_t>();
  if (metric != 0 && metric != 1) {
    throw Error(fmt::format("its FAISS metric is number {}, neither L2 nor inner product", metric));
  }
  header.inner_product = metric == 0;
  in.expect(header.shape.bytes(Scalar::kFloat32), fmt::format("{} vectors", header.shape.rows));
  return header;
}

template <class T>
std::vector<T> read_faiss_array(ByteReader& in, std::string_view what) {
  const auto count = in.get<std::uint64_t>();
  in.expect(static_cast<double>(count) * sizeof(T), what);
  require_memory(static_cast<double>(count) * sizeof(T), what);
  std::vector<T> values(count);
  in.read(std::span(values));
  return values;
}

Graph read_faiss_hnsw(ByteReader& in, std::size_t nodes) {
  read_faiss_array<double>(in, "its level odds");
  const auto slots = read_faiss_array<std::uint32_t>(in, "its slot counts");
  const auto levels = read_faiss_array<std::uint32_t>(in, "its levels");
  const auto offsets = read_faiss_array<std::uint64_t>(in, "its offsets");
  const auto link_count = in.get<std::uint64_t>();
  if (levels.size() != nodes || offsets.size() != nodes + 1 || offsets.front() != 0 ||
      offsets.back() != link_count || slots.empty() || slots.front() != 0 ||
      !std::ranges::is_sorted(slots) || slots.back() > (1U << 24U)) {
    throw Error("it is damaged: the tables of its graph do not fit each other");
  }
  AdjacencyBuilder base;
  LayersBuilder layers;
  std::vector<NodeId> list;
  for (NodeId node = 0; node < nodes; ++node) {
    if (levels[node] == 0 || levels[node] >= slots.size() ||
        offsets[node + 1] - offsets[node] != slots[levels[node]]) {
      throw Error(fmt::format("it is damaged: the level of node {} does not fit its links", node));
    }
    for (std::size_t level = 0; level < levels[node]; ++level) {
      list.resize(slots[level + 1] - slots[level]);
      in.read(std::span(list));
      const std::span<const NodeId> links(list.begin(), std::ranges::find(list, kNoNode));
      if (level == 0) base.add(links);
      if (level > 0) layers.add(node, level, links);
    }
  }
  const auto entry = in.get<NodeId>();
  in.skip(4 * 4);
  return {base.finish(), entry, layers.finish()};
}

std::optional<Graph> read_faiss_nsg(ByteReader& in) {
  in.skip(4 + 1 + 4 * 4);
  const auto nodes = in.get<std::uint32_t>();
  in.skip(4 * 4);
  const auto entry = in.get<NodeId>();
  if (in.get<std::uint8_t>() == 0) return std::nullopt;
  AdjacencyBuilder edges;
  std::vector<NodeId> links;
  while (edges.size() < nodes) {
    links.clear();
    for (NodeId link = 0; (link = in.get<NodeId>()) != kNoNode;) links.push_back(link);
    edges.add(links);
  }
  return Graph{edges.finish(), entry};
}

}  // namespace

bool looks_like_faiss(std::string_view head) {
  // A tag of four letters or digits, then a dimension whose top byte is 0, which no text has.
  const auto in_tag = [](char c) { return c >= '0' && c <= 'z'; };
  return head.size() >= 8 && head[0] == 'I' && std::ranges::all_of(head.substr(1, 3), in_tag) &&
         head[7] == 0 && std::string_view("xwvHNBRLlMm").find(head[1]) != std::string_view::npos;
}

Contents read_faiss(Reading& reading) {
  ByteReader& in = reading.in;
  reading.facts.stored_type = name_of(Scalar::kFloat32);
  FaissHeader header = read_faiss_header(in);
  const bool has_ids = header.tag.starts_with("IxM");
  if (has_ids) header = read_faiss_header(in);
  std::optional<Graph> graph;
  if (header.tag == "IHNf" || header.tag == "INSf") {
    graph = header.tag == "IHNf" ? read_faiss_hnsw(in, header.shape.rows) : read_faiss_nsg(in);
    header = read_faiss_header(in);
  }
  if (!header.tag.starts_with("IxF")) refuse_faiss_kind(header.tag);
  if (in.get<std::uint64_t>() != header.shape.rows * header.shape.dimension) {
    throw Error("it is damaged: its numbers do not fit its rows and dimension");
  }
  MatrixBuilder matrix(header.shape);
  matrix.read(in, {}, header.shape.rows);
  SetInfo info;
  if (has_ids) info.ids = read_faiss_array<std::int64_t>(in, "its ids");
  in.expect_end();

  Contents contents = finish_saved_index(matrix, std::move(info), std::move(graph));
  if (header.inner_product && !has_unit_rows(contents.set)) {
    throw Error(
        "its metric is inner product and its rows are not of unit length, so it is neither L2 nor "
        "cosine. To join the vectors all the same: numpy.save('vectors.npy', "
        "index.reconstruct_n(0, index.ntotal))");
  }
  reading.facts.metric = header.inner_product ? Metric::kCosine : Metric::kL2;
  return contents;
}

}  // namespace joinscope
