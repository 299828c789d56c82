// A saved index as its library holds it: what is replayed, repaired and written.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/graph/index.hpp"
#include "core/library/codec.hpp"
#include "core/library/transform.hpp"

namespace joinscope {

/// An index is a nest of wrappers around the part that holds the codes. The nest is FAISS's, and
/// the graph of another library is a kHnsw over a kFlat. All parts but a quantiser number their
/// rows as the set does. Copies share all that is large.
struct IndexPart {
  enum class Kind : std::uint8_t { kFlat, kInverted, kHnsw, kNsg, kIdMap, kTransform, kRefine };
  /// FAISS's numbers.
  static constexpr std::uint32_t kProduct = 0;
  static constexpr std::uint32_t kL2 = 1;

  Kind kind = Kind::kFlat;
  /// The four letters that it starts with in a FAISS file.
  std::string tag;
  std::size_t dimension = 0;
  std::size_t rows = 0;
  std::uint32_t metric = kL2;
  /// What it wraps: for kRefine the index and then the rows that rank its results again, for a
  /// graph its rows, and for kInverted its quantiser.
  std::vector<IndexPart> parts;
  /// efSearch, search_L or nprobe.
  std::size_t width = 0;
  /// Settings of a kNsg or of product codes that only have to be written back.
  std::string settings;

  /// Of the outermost kIdMap or kInverted. Empty where they only count the rows.
  std::vector<std::int64_t> ids;
  Transforms chain;
  float k_factor = 1;

  /// Over the vectors of its inner part.
  IndexPtr graph;
  /// The most edges of a node.
  std::size_t base_slots = 0;
  std::size_t upper_slots = 0;
  std::size_t build_beam = 0;
  /// kNsg draws seeds by their place in the file: the row at each, unless they are the same.
  std::vector<RowId> rows_by_place;

  /// Of kFlat and kInverted. The codes are kept only where they are lossy. The vectors are floats,
  /// and bytes where they are bits.
  Codec codec;
  std::shared_ptr<const std::vector<char>> codes;
  VectorSetPtr vectors;
  std::vector<std::uint32_t> cells;
  bool by_residual = false;
  /// 0 for none, 1 for an array and 2 for a hash table.
  std::uint8_t direct_map = 0;

  [[nodiscard]] bool is_graph() const { return kind == Kind::kHnsw || kind == Kind::kNsg; }
  [[nodiscard]] bool holds_codes() const { return kind == Kind::kFlat || kind == Kind::kInverted; }
  [[nodiscard]] bool is_binary() const { return tag.starts_with("IB"); }
  [[nodiscard]] Metric measured_by() const {
    return metric == kProduct ? Metric::kProduct : Metric::kL2;
  }
};

/// The graph, inverted file or flat index that finds the candidates.
template <class Part>
Part& searched_part(Part& part) {
  return part.is_graph() || part.holds_codes() ? part : searched_part(part.parts.front());
}

/// The part whose vectors rank the results in the end, and are the set's rows.
template <class Part>
Part& ranking_part(Part& part) {
  return part.holds_codes() ? part : ranking_part(part.parts.back());
}

/// The outermost kRefine, or null.
template <class Part>
Part* refining_part(Part& part) {
  if (part.kind == IndexPart::Kind::kRefine) return &part;
  return part.holds_codes() ? nullptr : refining_part(part.parts.front());
}

/// All steps that a query takes on its way to one of those two.
Transforms chain_to_searched(const IndexPart& root);
Transforms chain_to_ranking(const IndexPart& root);

struct LibraryIndex {
  IndexPart root;
  Library library = Library::kFaiss;
  /// The set's rows are the vectors that were put in, and not those of the ranking part.
  bool has_originals = false;
  /// How many rows an hnswlib index has room for.
  std::size_t capacity = 0;
  /// A sentence for each part that is not searched as the library does.
  std::vector<std::string> not_replayed;

  /// Its search is more than one walk or probing over the set's rows, so search_library() must
  /// replay it.
  [[nodiscard]] bool is_staged() const;
  /// Else it is kept without its rows, which are the set's: see filled().
  [[nodiscard]] bool keeps_rows() const;
  /// The set's rows may rank otherwise than the vectors that were put in.
  [[nodiscard]] bool hides_truth() const;
  /// As "FAISS IVF16,PQ8x4,RFlat" or "hnswlib M 16".
  [[nodiscard]] std::string title() const;
};

IndexPart flat_part(VectorSetPtr vectors, std::size_t dimension, std::uint32_t metric, bool binary);
/// Without its graph.
IndexPart hnsw_part(IndexPart rows, std::size_t links, std::size_t build_beam, std::size_t width);
IndexPart id_map_part(IndexPart inner);

/// Without rows, as after FAISS's reset().
IndexPart emptied(IndexPart part);
/// The reverse, with all rows of a set and with its graph, if the index has one.
IndexPart filled(IndexPart part, const VectorSet& set, const Graph* graph);

/// Queries as the set's rows can be compared with them: through the transforms, and back where
/// the rows have come back too. Null if they need no change.
VectorSetPtr prepared_queries(const LibraryIndex& index, const VectorSet& queries);

/// Of a kInverted, as floats.
Matrix centres_of(const IndexPart& inverted);
/// What the engine needs to search `rows`, the set's, along the lines of the searched part.
SavedSearch saved_search_of(const LibraryIndex& index, const Matrix& rows);

/// Of an inverted file. It is 1 for equal cells, and says how many times more rows a search scans.
double cell_imbalance(std::span<const std::uint32_t> cells, std::size_t count);

}  // namespace joinscope
