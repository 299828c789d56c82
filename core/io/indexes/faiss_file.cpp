#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/io/bytes/text.hpp"
#include "core/io/indexes/faiss_codes.hpp"
#include "core/io/indexes/saved_index.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/reader/metric_names.hpp"
#include "core/io/reader/readers.hpp"

namespace joinscope {
namespace {

struct FaissHeader {
  std::string tag;
  MatrixShape shape;
  std::uint32_t metric = 0;
};

bool is_any_of(std::string_view tag, std::initializer_list<std::string_view> tags) {
  return std::ranges::count(tags, tag) > 0;
}

FaissHeader read_faiss_header(ByteReader& in) {
  FaissHeader header{in.text(4)};
  const std::string& tag = header.tag;
  if (tag.starts_with("IB")) {
    throw Error(
        "it is a binary FAISS index, for the Hamming distance. This recovers its ids and bits from "
        "their distances to the axes: i = faiss.read_index_binary(FILE); b = "
        "faiss.downcast_IndexBinary(getattr(i, 'index', i)); b = "
        "faiss.downcast_IndexBinary(getattr(b, 'storage', b)); [setattr(b, k, getattr(b, v)) for "
        "k, v "
        "in (('nprobe', 'nlist'), ('nflip', 'b')) if hasattr(b, k)]; d, n = "
        "b.search(numpy.packbits(numpy.eye(i.d + 1, i.d, dtype='u1'), axis=1), i.ntotal); assert "
        "(n "
        "!= -1).all(); d = numpy.take_along_axis(d, n.argsort(1), 1); numpy.savez('vectors.npz', "
        "vectors=(d[:-1] < d[-1]).T.astype('u1'), names=faiss.vector_to_array(i.id_map) if "
        "hasattr(i, 'id_map') else numpy.sort(n[0])). The square of L2 is then the Hamming "
        "distance");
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
        "The square of L2 is then the Hamming distance that it searches by");
  }
  if (!is_any_of(tag, {"IxF2", "IxFI", "IxFl", "IxSQ", "IxPq", "IwFl", "IwSq", "IwPQ", "IHNf",
                       "IHNs", "IHNp", "INSf", "INSs", "INSp", "IxMp", "IxM2", "IxPT", "IxRF"})) {
    const bool fast_scan = tag.ends_with("fs") ||
                           is_any_of(tag, {"IwPf", "IPLf", "IPRf", "IVLf", "IVRf", "NPLf", "NPRf"});
    refuse_faiss_kind(
        fmt::format("{}index of the kind {}", fast_scan ? "fast-scan " : "", quoted_text(tag)),
        tag == "IPfs" || tag == "IwPf");
  }
  header.shape.dimension = in.get<std::uint32_t>();
  header.shape.rows = in.get<std::uint64_t>();
  header.shape.check();
  in.skip(2 * 8 + 1);
  header.metric = in.get<std::uint32_t>();
  if (header.metric > 1) in.skip(4);
  return header;
}

std::string faiss_metric(std::uint32_t number) {
  constexpr std::array<std::string_view, 5> kFirst{"ip", "l2", "l1", "linf", "lp"};
  if (number < kFirst.size()) return std::string(kFirst.at(number));
  return number == 23 ? "jaccard" : fmt::format("number {} of FAISS", number);
}

void require_rows(bool fit) {
  if (!fit) throw Error("it is damaged: its numbers do not fit its rows and dimension");
}

Graph read_faiss_hnsw(ByteReader& in, std::size_t nodes, SavedSearch& saved) {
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
  in.skip(2 * 4);
  saved = {Library::kFaiss, std::max<std::size_t>(in.get<std::uint32_t>(), 1)};
  in.skip(4);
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

/// The number of rows in each list of an inverted file that has any.
std::vector<std::pair<std::uint64_t, std::uint64_t>> read_list_sizes(ByteReader& in,
                                                                     const FaissCodec& codec) {
  const std::string kind = in.text(4);
  if (kind != "ilar")
    refuse_faiss_kind("index with inverted lists of the kind " + quoted_text(kind));
  in.skip(8);
  require_rows(in.get<std::uint64_t>() == codec.code_bytes);
  const bool sparse = in.text(4) == "sprs";
  const auto numbers = read_faiss_array<std::uint64_t>(in, "its lists");
  std::vector<std::pair<std::uint64_t, std::uint64_t>> sizes;
  for (std::size_t at = sparse ? 1 : 0; at < numbers.size(); at += sparse ? 2 : 1) {
    if (numbers[at] > 0) sizes.emplace_back(sparse ? numbers[at - 1] : at, numbers[at]);
  }
  return sizes;
}

/// An index is a nest of wrappers around the one that holds the codes.
class FaissReader {
 public:
  FaissReader(ByteReader& in, int depth) : in_(in), depth_(depth) {}

  /// Returns the header of the outermost.
  FaissHeader read_index() {
    if (++depth_ > 8) throw Error("its indexes are nested deeper than the limit of 8");
    FaissHeader header = read_faiss_header(in_);
    const std::string& tag = header.tag;
    if (tag.starts_with("IxM")) {
      read_index();
      map_ids(read_faiss_array<std::int64_t>(in_, "its ids"));
    } else if (tag == "IxPT") {
      for (auto count = in_.get<std::uint32_t>(); count > 0; --count) {
        if (chain_.size() == 16) throw Error("it has more transforms than the limit of 16");
        chain_.insert(chain_.begin(), read_faiss_transform(in_));
      }
      read_index();
    } else if (tag == "IxRF") {
      FaissReader(in_, depth_).read_index();
      read_index();
      in_.skip(4);
    } else if (tag.starts_with("IHN") || tag.starts_with("INS")) {
      graph_ =
          tag[1] == 'H' ? read_faiss_hnsw(in_, header.shape.rows, saved_) : read_faiss_nsg(in_);
      read_index();
    } else if (tag.starts_with("Iw")) {
      read_inverted_file(header);
    } else {
      read_plain_codes(header);
    }
    return header;
  }

  Contents finish(FileFacts& facts) {
    facts.stored_type = codec_.name;
    if (codec_.lossy) note_approximation("as " + codec_.name, facts);
    if (!chain_.empty()) note_approximation("transformed", facts);
    if (stays_transformed_) {
      facts.warnings.emplace_back(
          "its transform cannot be undone, so queries must go through it too");
    }
    return finish_saved_index(*matrix_, {.ids = std::move(ids_), .saved = std::move(saved_)},
                              std::move(graph_));
  }

 private:
  void map_ids(std::vector<std::int64_t> outer) {
    require_rows(outer.size() == matrix_->rows());
    for (std::int64_t& id : ids_) {
      if (id < 0 || id >= std::ssize(outer)) {
        throw Error(
            "its ids are out of step with its rows, as remove_ids leaves them in an IDMap over an "
            "inverted file. Build it again without the IDMap, as an inverted file keeps ids "
            "itself");
      }
      id = outer[id];
    }
    if (ids_.empty()) ids_ = std::move(outer);
  }

  void start(const MatrixShape& shape) {
    in_.expect(static_cast<double>(shape.rows * codec_.code_bytes),
               fmt::format("{} vectors", shape.rows));
    std::size_t dimension = shape.dimension;
    for (const FaissTransform& step : chain_) {
      require_rows(step.dimension_out == std::exchange(dimension, step.dimension_in));
      stays_transformed_ = stays_transformed_ || !step.undo;
    }
    matrix_.emplace(MatrixShape{shape.rows, stays_transformed_ ? shape.dimension : dimension});
  }

  /// `centre` is what the codes are the residuals of, or else zeros.
  void read_rows(std::size_t count, std::span<const float> centre) {
    std::vector<char> code(codec_.code_bytes);
    std::vector<float> row;
    for (std::size_t i = 0; i < count; ++i) {
      in_.read(std::span(code));
      row.resize(centre.size());
      codec_.decode(code, row);
      std::ranges::transform(row, centre, row.begin(), std::plus());
      undo_transforms(row);
      matrix_->append(row);
    }
  }

  void undo_transforms(std::vector<float>& row) const {
    for (const FaissTransform& step :
         std::span(chain_).first(stays_transformed_ ? 0 : chain_.size())) {
      std::vector<float> undone(step.dimension_in);
      step.undo(row, undone);
      row.swap(undone);
    }
  }

  void keep_centres(const VectorSet& centres) {
    Buffer<float> values;
    for (std::size_t cell = 0; cell < centres.rows(); ++cell) {
      std::vector<float> row(centres.dimension());
      centres.copy_row(cell, row);
      undo_transforms(row);
      values.insert(values.end(), row.begin(), row.end());
    }
    saved_.centres = share(VectorSet(matrix_->dimension(), std::move(values)));
  }

  void read_plain_codes(const FaissHeader& header) {
    const MatrixShape& shape = header.shape;
    const bool is_flat = header.tag.starts_with("IxF");
    codec_ = is_flat                ? flat_codec(shape.dimension)
             : header.tag == "IxSQ" ? read_scalar_quantiser(in_, shape.dimension)
                                    : read_product_quantiser(in_, shape.dimension);
    require_rows(in_.get<std::uint64_t>() ==
                 shape.rows * (is_flat ? shape.dimension : codec_.code_bytes));
    start(shape);
    if (is_flat && chain_.empty()) return matrix_->read(in_, {}, shape.rows);
    read_rows(shape.rows, std::vector<float>(shape.dimension));
    if (header.tag == "IxPq") in_.skip(4 + 1 + 4);
  }

  /// Returns whether its codes are of residuals.
  bool read_inverted_codec(const FaissHeader& header) {
    const std::size_t dimension = header.shape.dimension;
    codec_ = header.tag == "IwSq" ? read_scalar_quantiser(in_, dimension) : flat_codec(dimension);
    if (header.tag == "IwFl") return false;
    if (header.tag == "IwSq") in_.skip(8);
    const bool by_residual = in_.get<std::uint8_t>() != 0;
    if (header.tag == "IwPQ") {
      in_.skip(8);
      codec_ = read_product_quantiser(in_, dimension);
    }
    return by_residual;
  }

  void read_inverted_file(const FaissHeader& header) {
    in_.skip(8);
    saved_ = {Library::kFaiss, std::clamp<std::size_t>(in_.get<std::uint64_t>(), 1, 1e9)};
    FaissReader quantiser(in_, depth_);
    saved_.largest_product = quantiser.read_index().metric == 0;
    const VectorSet centres = quantiser.matrix_->finish();
    constexpr int kHashedMap = 2;
    const int map_kind = in_.get<std::uint8_t>();
    read_faiss_array<std::int64_t>(in_, "its direct map");
    if (map_kind == kHashedMap)
      read_faiss_array<std::array<std::int64_t, 2>>(in_, "its direct map");
    const bool by_residual = read_inverted_codec(header);
    const auto sizes = read_list_sizes(in_, codec_);
    start(header.shape);
    std::vector<float> centre(header.shape.dimension);
    for (const auto& [list, size] : sizes) {
      require_rows(size <= header.shape.rows - ids_.size() && list < centres.rows() &&
                   centres.dimension() == centre.size());
      if (by_residual) centres.copy_row(list, centre);
      read_rows(size, centre);
      ids_.resize(ids_.size() + size);
      in_.read(std::span(ids_).last(size));
      saved_.cells.resize(ids_.size(), static_cast<std::uint32_t>(list));
    }
    require_rows(ids_.size() == header.shape.rows);
    if (!ids_.empty()) keep_centres(centres);
  }

  ByteReader& in_;
  int depth_;
  /// In the order in which they are undone.
  std::vector<FaissTransform> chain_;
  bool stays_transformed_ = false;
  FaissCodec codec_;
  std::optional<MatrixBuilder> matrix_;
  std::vector<std::int64_t> ids_;
  std::optional<Graph> graph_;
  SavedSearch saved_;
};

}  // namespace

bool looks_like_faiss(std::string_view head) {
  // A tag of four letters or digits, then a dimension whose top byte is 0, which no text has.
  const auto in_tag = [](char c) { return c >= '0' && c <= 'z'; };
  if (head.size() < 8 || head[7] != 0 || !std::ranges::all_of(head.substr(1, 3), in_tag))
    return false;
  return head.starts_with("NP") ||
         (head[0] == 'I' && std::string_view("xwvHNBRLlMmPV").find(head[1]) != head.npos);
}

Contents read_faiss(Reading& reading) {
  FaissReader reader(reading.in, 0);
  note_metric(faiss_metric(reader.read_index().metric), reading.facts);
  reading.in.expect_end();
  return reader.finish(reading.facts);
}

Contents read_faiss_file(const std::filesystem::path& file, const Reading& store) {
  return naming(file.filename().string(), [&] {
    ByteReader in = open_unpacked(file, store.progress);
    if (!looks_like_faiss(in.peek(8))) throw Error("it is no FAISS index");
    Reading reading{in, store.facts};
    return read_faiss(reading);
  });
}

}  // namespace joinscope
