#include "core/io/indexes/faiss_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/io/bytes/text.hpp"
#include "core/io/indexes/faiss_codes.hpp"
#include "core/io/indexes/saved_index.hpp"

namespace joinscope {
namespace {

using FaissKind = IndexPart::Kind;

void require_rows(bool fit) {
  if (!fit) throw Error("it is damaged: its numbers do not fit its rows and dimension");
}

bool is_any_of(std::string_view tag, std::initializer_list<std::string_view> tags) {
  return std::ranges::count(tags, tag) > 0;
}

void refuse_unknown_tag(const std::string& tag) {
  if (is_any_of(tag, {"IBxF", "IBwF", "IBHf", "IBMp", "IBM2", "IBHh", "IBHm"})) return;
  if (tag.starts_with("IB")) {
    throw Error(
        "it is a kind of binary FAISS index that is not read. This recovers its ids and bits from "
        "their distances to the axes: i = faiss.read_index_binary(FILE); b = "
        "faiss.downcast_IndexBinary(getattr(i, 'index', i)); b = "
        "faiss.downcast_IndexBinary(getattr(b, 'storage', b)); [setattr(b, k, getattr(b, v)) for "
        "k, v "
        "in (('nprobe', 'nlist'), ('nflip', 'b')) if hasattr(b, k)]; d, n = "
        "b.search(numpy.packbits(numpy.eye(i.d + 1, i.d, dtype='u1'), axis=1), i.ntotal); assert "
        "(n "
        "!= -1).all(); d = numpy.take_along_axis(d, n.argsort(1), 1); numpy.savez('vectors.npz', "
        "vectors=(d[:-1] < d[-1]).T.astype('u1'), names=faiss.vector_to_array(i.id_map) if "
        "hasattr(i, 'id_map') else numpy.sort(n[0])). Then give --metric hamming");
  }
  if (tag == "IxHe") {
    throw Error(
        "it is a FAISS LSH index, which keeps bits of a hash and no vectors. This saves its ids "
        "and "
        "those bits: i = faiss.read_index(FILE); b = faiss.downcast_index(getattr(i, 'index', i)); "
        "numpy.savez('vectors.npz', vectors=numpy.unpackbits(faiss.vector_to_array(b.codes)"
        ".reshape(b.ntotal, -1), axis=1, bitorder='little')[:, :b.nbits], "
        "names=faiss.vector_to_array(i.id_map) if hasattr(i, 'id_map') else "
        "numpy.arange(i.ntotal)). "
        "It searches those under --metric hamming");
  }
  if (!is_any_of(tag, {"IxF2", "IxFI", "IxFl", "IxSQ", "IxPq", "IwFl", "IwSq", "IwPQ", "IHNf",
                       "IHNs", "IHNp", "INSf", "INSs", "INSp", "IxMp", "IxM2", "IxPT", "IxRF"})) {
    const bool fast_scan = tag.ends_with("fs") ||
                           is_any_of(tag, {"IwPf", "IPLf", "IPRf", "IVLf", "IVRf", "NPLf", "NPRf"});
    refuse_faiss_kind(
        fmt::format("{}index of the kind {}", fast_scan ? "fast-scan " : "", quoted_text(tag)),
        tag == "IPfs" || tag == "IwPf");
  }
}

IndexPart read_faiss_header(ByteReader& in) {
  IndexPart part{.tag = in.text(4)};
  refuse_unknown_tag(part.tag);
  part.dimension = in.get<std::uint32_t>();
  if (part.is_binary()) require_rows(std::size_t{8} * in.get<std::uint32_t>() == part.dimension);
  part.rows = in.get<std::uint64_t>();
  MatrixShape{part.rows, part.dimension}.check();
  in.skip(part.is_binary() ? 1 + 4 : 2 * 8 + 1);
  if (!part.is_binary()) part.metric = in.get<std::uint32_t>();
  if (part.metric > 1) in.skip(4);
  return part;
}

std::size_t read_faiss_width(ByteReader& in) {
  return std::max(in.get<std::int32_t>(), 1);
}

Graph read_faiss_hnsw(ByteReader& in, IndexPart& part) {
  const std::size_t nodes = part.rows;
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
  in.skip(4);
  part.build_beam = in.get<std::uint32_t>();
  part.width = read_faiss_width(in);
  for (std::size_t level = 1; level < slots.size(); ++level) {
    std::size_t& most = level == 1 ? part.base_slots : part.upper_slots;
    most = std::max<std::size_t>(most, slots[level] - slots[level - 1]);
  }
  in.skip(4);
  return {base.finish(), entry, layers.finish()};
}

std::optional<Graph> read_faiss_nsg(ByteReader& in, IndexPart& part) {
  part.settings = in.text(4 + 1 + 4 * 4);
  require_rows(in.get<std::uint32_t>() == part.rows);
  part.base_slots = in.get<std::uint32_t>();
  part.build_beam = in.get<std::uint32_t>();
  in.skip(4);
  part.width = read_faiss_width(in);
  const auto entry = in.get<NodeId>();
  if (in.get<std::uint8_t>() == 0) return std::nullopt;
  AdjacencyBuilder edges;
  std::vector<NodeId> links;
  while (edges.size() < part.rows) {
    links.clear();
    for (NodeId link = 0; (link = in.get<NodeId>()) != kNoNode;) links.push_back(link);
    require_rows(links.size() <= part.base_slots);
    edges.add(links);
  }
  return Graph{edges.finish(), entry};
}

/// The number of rows in each list of an inverted file that has any.
std::vector<std::pair<std::uint64_t, std::uint64_t>> read_list_sizes(ByteReader& in,
                                                                     const Codec& codec) {
  const std::string kind = in.text(4);
  if (kind != "ilar")
    refuse_faiss_kind("index with inverted lists of the kind " + quoted_text(kind));
  in.skip(8);
  require_rows(in.get<std::uint64_t>() == codec.code_bytes());
  const bool sparse = in.text(4) == "sprs";
  const auto numbers = read_faiss_array<std::uint64_t>(in, "its lists");
  std::vector<std::pair<std::uint64_t, std::uint64_t>> sizes;
  for (std::size_t at = sparse ? 1 : 0; at < numbers.size(); at += sparse ? 2 : 1) {
    if (numbers[at] > 0) sizes.emplace_back(sparse ? numbers[at - 1] : at, numbers[at]);
  }
  return sizes;
}

/// What a part has read and cannot yet number, as the ids come last in a file.
struct PendingPart {
  std::optional<MatrixBuilder> rows;
  std::vector<char> codes;
  std::optional<Graph> graph;
  std::vector<PendingPart> inner;
};

template <class T>
std::vector<T> in_order(std::vector<T> values, std::span<const RowId> order, std::size_t each = 1) {
  if (order.empty() || values.empty()) return values;
  std::vector<T> ordered(values.size());
  for (std::size_t i = 0; i < order.size(); ++i)
    std::copy_n(&values[order[i] * each], each, &ordered[i * each]);
  return ordered;
}

/// Turns an `order` of the part's ids into one of its places. The ids of a `wrapped` part are the
/// places of the part around it.
std::vector<RowId> sort_by_ids(IndexPart& part, std::span<const RowId> order, bool wrapped) {
  std::vector<RowId> own = order_of_ids({.ids = part.ids});
  part.ids = in_order(std::move(part.ids), own);
  std::int64_t row = 0;
  if (std::ranges::all_of(part.ids, [&](std::int64_t id) { return id == row++; })) part.ids = {};
  if (wrapped && !part.ids.empty()) {
    throw Error(
        "its ids are out of step with its rows, as remove_ids leaves them in an IDMap over an "
        "inverted file. Build it again without the IDMap, as an inverted file keeps ids itself");
  }
  return own.empty() ? std::vector(order.begin(), order.end()) : in_order(std::move(own), order);
}

void settle_part(IndexPart& part, PendingPart& pending, std::vector<RowId> order, bool wrapped,
                 bool as_floats) {
  if (part.kind == FaissKind::kIdMap || part.kind == FaissKind::kInverted)
    order = sort_by_ids(part, order, wrapped);
  if (part.holds_codes()) {
    const Matrix rows = pending.rows->finish(order);
    part.vectors = share(as_floats && !part.is_binary() ? rows.as_floats() : rows);
    part.cells = in_order(std::move(part.cells), order);
    part.codes = std::make_shared<const std::vector<char>>(
        in_order(std::move(pending.codes), order, part.codec.code_bytes()));
    return;
  }
  for (std::size_t i = 0; i < part.parts.size(); ++i) {
    settle_part(part.parts[i], pending.inner[i], order,
                wrapped || part.kind != FaissKind::kTransform, as_floats);
  }
  if (!part.is_graph() || part.rows == 0) return;
  if (!pending.graph) throw Error("it is damaged: it has rows, and its graph is not built");
  pending.graph->check();
  part.graph =
      imported_index(part.parts.front().vectors,
                     order.empty() ? std::move(*pending.graph) : renumbered(*pending.graph, order));
  if (part.kind != FaissKind::kNsg) return;
  part.rows_by_place.resize(order.size());
  for (RowId row = 0; row < order.size(); ++row) part.rows_by_place[order[row]] = row;
}

class FaissReader {
 public:
  explicit FaissReader(ByteReader& in) : in_(in) {}

  IndexPart read_part(PendingPart& pending, int depth) {
    if (depth > 8) throw Error("its indexes are nested deeper than the limit of 8");
    IndexPart part = read_faiss_header(in_);
    const std::string tag = part.tag;
    if (tag.starts_with("IxM") || tag.starts_with("IBM")) {
      part.kind = FaissKind::kIdMap;
      read_inner(part, pending, depth);
      part.ids = read_faiss_array<std::int64_t>(in_, "its ids");
      require_rows(part.ids.size() == part.rows);
    } else if (tag == "IxPT") {
      part.kind = FaissKind::kTransform;
      read_chain(part);
      read_inner(part, pending, depth);
    } else if (tag == "IxRF") {
      read_refinement(part, pending, depth);
    } else if (tag.starts_with("IHN") || tag == "IBHf" || tag.starts_with("INS")) {
      part.kind = tag[1] == 'N' ? FaissKind::kNsg : FaissKind::kHnsw;
      pending.graph = tag[1] == 'N' ? read_faiss_nsg(in_, part) : read_faiss_hnsw(in_, part);
      read_inner(part, pending, depth);
      if (part.parts.front().kind != FaissKind::kFlat)
        refuse_faiss_kind("graph over another index");
    } else if (tag.starts_with("Iw") || tag == "IBwF") {
      read_inverted_file(part, pending, depth);
    } else if (tag.starts_with("IBH")) {
      read_hashed(part, pending, depth);
    } else {
      read_flat(part, pending);
    }
    return part;
  }

  std::vector<std::string> not_replayed;

 private:
  void read_inner(IndexPart& part, PendingPart& pending, int depth) {
    const IndexPart& inner =
        part.parts.emplace_back(read_part(pending.inner.emplace_back(), depth + 1));
    require_rows(inner.rows == part.rows && inner.is_binary() == part.is_binary() &&
                 inner.dimension ==
                     (part.chain.empty() ? part.dimension : part.chain.back().dimension_out));
  }

  void read_chain(IndexPart& part) {
    std::size_t dimension = part.dimension;
    for (auto count = in_.get<std::uint32_t>(); count > 0; --count) {
      if (++transforms_ > 16) throw Error("it has more transforms than the limit of 16");
      const Transform& step = part.chain.emplace_back(read_faiss_transform(in_));
      require_rows(step.dimension_in == std::exchange(dimension, step.dimension_out));
    }
  }

  void read_refinement(IndexPart& part, PendingPart& pending, int depth) {
    part.kind = FaissKind::kRefine;
    read_inner(part, pending, depth);
    read_inner(part, pending, depth);
    const Transforms own = chain_to_ranking(part.parts.back());
    if (!can_be_undone(own)) refuse_faiss_kind("index that ranks again under another transform");
    if (!own.empty())
      not_replayed.emplace_back(
          "The index that ranks the results again has a transform of its own.");
    part.k_factor = in_.get<float>();
    if (std::isnan(part.k_factor) || part.k_factor < 1 || part.k_factor > 1e9F) {
      not_replayed.emplace_back("FAISS cannot search with its k_factor, and 1 is used here.");
      part.k_factor = 1;
    }
  }

  void start(const IndexPart& part, PendingPart& pending) {
    in_.expect(static_cast<double>(part.rows * part.codec.code_bytes()),
               fmt::format("{} vectors", part.rows));
    pending.rows.emplace(MatrixShape{part.rows, part.dimension});
  }

  /// `centre` is what the codes are the residuals of, or else empty.
  void read_rows(const Codec& codec, PendingPart& pending, std::size_t count,
                 std::span<const float> centre = {}) {
    if (codec.kind == Codec::Kind::kFloats) return pending.rows->read(in_, {}, count);
    std::vector<char> code(codec.code_bytes());
    std::vector<float> row(codec.dimension);
    for (std::size_t i = 0; i < count; ++i) {
      in_.read(std::span(code));
      codec.decode(code, row);
      std::ranges::transform(row, centre, row.begin(), std::plus());
      pending.rows->append(row);
      if (codec.lossy()) pending.codes.insert(pending.codes.end(), code.begin(), code.end());
    }
  }

  static Codec plain_codec(const IndexPart& part) {
    return {part.is_binary() ? Codec::Kind::kBits : Codec::Kind::kFloats, part.dimension};
  }

  void read_flat(IndexPart& part, PendingPart& pending) {
    part.codec = part.tag == "IxSQ"   ? read_scalar_quantiser(in_, part.dimension)
                 : part.tag == "IxPq" ? read_product_quantiser(in_, part.dimension)
                                      : plain_codec(part);
    const bool floats = part.codec.kind == Codec::Kind::kFloats;
    require_rows(in_.get<std::uint64_t>() ==
                 part.rows * (floats ? part.dimension : part.codec.code_bytes()));
    start(part, pending);
    read_rows(part.codec, pending, part.rows);
    if (part.tag != "IxPq") return;
    part.settings = in_.text(4 + 1 + 4);
    if (part.settings.front() != 0)
      not_replayed.emplace_back("Its product codes have a search_type other than the usual one.");
  }

  /// It becomes a flat index under its ids.
  void read_hashed(IndexPart& part, PendingPart& pending, int depth) {
    not_replayed.emplace_back(
        "It finds rows by hash tables, which are not replayed: the figures are those of a scan.");
    const bool has_many = part.tag == "IBHm";
    if (has_many) {
      read_inner(part, pending, depth);
      in_.skip(4);
      const auto tables = in_.get<std::uint32_t>();
      in_.skip(4);
      for (std::uint32_t table = 0; table < tables; ++table) {
        in_.skip(4 + 8);
        in_.skip(in_.get<std::uint64_t>());
      }
    } else {
      IndexPart& flat =
          part.parts.emplace_back(flat_part(nullptr, part.dimension, part.metric, true));
      flat.rows = part.rows;
      start(flat, pending.inner.emplace_back());
      in_.skip(4 + 4);
      const auto lists = in_.get<std::uint64_t>();
      in_.skip(4);
      in_.skip(in_.get<std::uint64_t>());
      for (std::uint64_t list = 0; list < lists; ++list) {
        const auto ids = read_faiss_array<std::int64_t>(in_, "its ids");
        require_rows(ids.size() <= part.rows - part.ids.size() &&
                     in_.get<std::uint64_t>() == ids.size() * flat.codec.code_bytes());
        read_rows(flat.codec, pending.inner.front(), ids.size());
        part.ids.insert(part.ids.end(), ids.begin(), ids.end());
      }
      require_rows(part.ids.size() == part.rows);
    }
    part.kind = FaissKind::kIdMap;
    part.tag = "IBMp";
  }

  void read_inverted_codec(IndexPart& part) {
    part.codec =
        part.tag == "IwSq" ? read_scalar_quantiser(in_, part.dimension) : plain_codec(part);
    if (part.tag != "IwSq" && part.tag != "IwPQ") return;
    if (part.tag == "IwSq") in_.skip(8);
    part.by_residual = in_.get<std::uint8_t>() != 0;
    if (part.tag == "IwPQ") {
      in_.skip(8);
      part.codec = read_product_quantiser(in_, part.dimension);
    }
    if (part.by_residual && part.parts.front().metric != part.metric) {
      not_replayed.emplace_back(
          "FAISS may add its quantiser's distances, which are of another metric, to those of its "
          "codes.");
    }
  }

  void read_inverted_file(IndexPart& part, PendingPart& pending, int depth) {
    part.kind = FaissKind::kInverted;
    in_.skip(8);
    part.width = std::clamp<std::size_t>(in_.get<std::uint64_t>(), 1, 1e9);
    PendingPart own;
    IndexPart& quantiser = part.parts.emplace_back(read_part(own, depth + 1));
    require_rows(quantiser.dimension == part.dimension &&
                 quantiser.is_binary() == part.is_binary());
    settle_part(quantiser, own, {}, true, true);
    if (!can_be_undone(chain_to_ranking(quantiser)))
      refuse_faiss_kind("inverted file whose quantiser has a transform of its own");
    const Matrix centres = centres_of(part);
    part.direct_map = in_.get<std::uint8_t>();
    read_faiss_array<std::int64_t>(in_, "its direct map");
    if (part.direct_map == 2) read_faiss_array<std::array<std::int64_t, 2>>(in_, "its direct map");
    read_inverted_codec(part);
    const auto sizes = read_list_sizes(in_, part.codec);
    start(part, pending);
    std::vector<float> centre(part.by_residual ? part.dimension : 0);
    for (const auto& [list, size] : sizes) {
      require_rows(size <= part.rows - part.ids.size() && list < centres.rows());
      if (part.by_residual) centres.copy_row(list, centre);
      read_rows(part.codec, pending, size, centre);
      part.ids.resize(part.ids.size() + size);
      in_.read(std::span(part.ids).last(size));
      part.cells.resize(part.ids.size(), static_cast<std::uint32_t>(list));
    }
    require_rows(part.ids.size() == part.rows);
  }

  ByteReader& in_;
  std::size_t transforms_ = 0;
};

}  // namespace

LibraryIndex read_faiss_parts(ByteReader& in, bool has_originals) {
  FaissReader reader(in);
  PendingPart pending;
  LibraryIndex index{reader.read_part(pending, 1)};
  index.has_originals = has_originals;
  in.expect_end();
  settle_part(index.root, pending, {}, false, index.keeps_rows());
  index.not_replayed = std::move(reader.not_replayed);
  if (index.root.metric > IndexPart::kL2)
    index.not_replayed.emplace_back("It is searched by a metric that JoinScope does not have.");
  return index;
}

}  // namespace joinscope
