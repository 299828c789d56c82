#include "core/io/stores/chroma_segment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/graph/update.hpp"
#include "core/io/indexes/saved_index.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/trees/tree_files.hpp"
#include "core/support/error.hpp"

namespace joinscope {

std::optional<ChromaSegment> ChromaSegment::open(const std::filesystem::path& folder,
                                                 const Reading& reading) {
  for (const char* file : {"index_metadata.pickle", "header.bin", "data_level0.bin"}) {
    if (!is_there(folder / file)) return std::nullopt;
  }
  ChromaSegment segment;
  segment.folder_ = folder;
  naming("header.bin", [&] {
    ByteReader in = open_unpacked(folder / "header.bin", {});
    const auto version = in.get<std::uint32_t>();
    segment.header_ = in.get<HnswlibHeader>();
    if (version != 1 || !segment.header_.consistent() || segment.header_.vector_bytes() % 4 != 0) {
      throw Error("it is not the header of an index as Chroma 0.4 to 1.x writes it");
    }
    segment.shape().check();
  });
  naming("data_level0.bin",
         [&] { segment.header_.expect_nodes(open_unpacked(folder / "data_level0.bin", {})); });
  Tree tree;
  const Value root = parse_pickle_file(folder / "index_metadata.pickle", tree, reading);
  const Value labels = tree.field(root, "id_to_label");
  if (!labels.is_map()) throw Error("index_metadata.pickle: it has no map from ids to labels");
  const std::span<const Value> pairs = tree.items(labels);
  for (std::size_t at = 0; at < pairs.size(); at += 2) {
    if (pairs[at + 1].is(Kind::kInteger))
      segment.labels_[tree.text(pairs[at])] = pairs[at + 1].number;
  }
  const Value last = tree.field(root, "max_seq_id");
  if (last.is(Kind::kInteger)) segment.last_entry_ = last.number;
  return segment;
}

HnswlibNodes ChromaSegment::read(MatrixBuilder& matrix, bool scaled,
                                 const Progress& progress) const {
  std::vector<float> lengths;
  if (scaled) {
    lengths.resize(header_.count);
    naming("length.bin",
           [&] { open_unpacked(folder_ / "length.bin", {}).read(std::span(lengths)); });
  }
  HnswlibNodes nodes = naming("data_level0.bin", [&] {
    ByteReader in = open_unpacked(folder_ / "data_level0.bin", progress);
    std::vector<float> row(matrix.dimension());
    return read_hnswlib_nodes(in, header_, [&](std::size_t node) {
      in.read(std::span(row));
      const float length = scaled && lengths[node] > 0 ? lengths[node] : 1;
      for (float& value : row) value *= length;
      matrix.append(row);
    });
  });
  naming("link_lists.bin", [&] {
    ByteReader in = open_unpacked(folder_ / "link_lists.bin", {});
    nodes.graph.layers = read_hnswlib_layers(in, header_);
    if (header_.count > 0) nodes.graph.check();
  });
  return nodes;
}

Graph caught_up_graph(Graph saved, const VectorSet& set, std::span<const RowId> kept, Metric metric,
                      const Progress& progress) {
  if (kept.size() != saved.size() || set.rows() != saved.size()) {
    RowMask gone(set.rows(), true);
    for (const RowId row : kept) gone[row] = false;
    const VectorSet measured = metric == Metric::kCosine ? set.normalized() : set;
    const SetChange change{share(measured.first_rows(saved.size())),
                           share(measured.with_deleted(gone))};
    const Index index{Space({change.before}), std::move(saved), {.kind = IndexKind::kHnsw}};
    saved = update_index(index, change, progress).graph;
  }
  return renumbered(saved, kept);
}

}  // namespace joinscope
