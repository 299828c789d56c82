#include "core/library/library_index.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace joinscope {
namespace {

using PartKind = IndexPart::Kind;

Transforms chain_along(const IndexPart& root, bool to_ranking) {
  Transforms chain;
  for (const IndexPart* part = &root; !part->holds_codes();
       part = to_ranking ? &part->parts.back() : &part->parts.front())
    chain.insert(chain.end(), part->chain.begin(), part->chain.end());
  return chain;
}

bool has_stages(const IndexPart& part, std::uint32_t metric) {
  if (part.metric != metric) return true;
  switch (part.kind) {
    case PartKind::kFlat:
      return false;
    case PartKind::kInverted:
    case PartKind::kHnsw:
      return part.parts.front().kind != PartKind::kFlat || part.parts.front().metric != metric;
    case PartKind::kIdMap:
      return has_stages(part.parts.front(), metric);
    default:
      return true;
  }
}

std::string factory_of(const IndexPart& part) {
  if (part.kind == PartKind::kFlat) return part.codec.factory();
  const IndexPart& inner = part.parts.front();
  const std::string within = factory_of(inner);
  const std::string suffix = within == "Flat" ? "" : "_" + within;
  switch (part.kind) {
    case PartKind::kInverted:
      return fmt::format("IVF{}{},{}", inner.rows, suffix, part.codec.factory());
    case PartKind::kHnsw:
      return fmt::format("HNSW{}{}", part.base_slots / 2, suffix);
    case PartKind::kNsg:
      return fmt::format("NSG{}{}", part.base_slots, suffix);
    case PartKind::kIdMap:
      return (part.tag.ends_with('2') ? "IDMap2," : "IDMap,") + within;
    case PartKind::kRefine: {
      const std::string again = factory_of(part.parts.back());
      return within + (again == "Flat" ? ",RFlat" : ",Refine(" + again + ")");
    }
    default: {
      std::string steps;
      for (const Transform& step : part.chain) steps += step.name + ",";
      return steps + within;
    }
  }
}

/// They stand in for centres that lie in another space than the rows.
Matrix cell_means(const Matrix& rows, std::span<const std::uint32_t> cells, std::size_t count) {
  const std::size_t width = rows.dimension();
  Buffer<float> means(count * width, 0);
  std::vector<float> sizes(count);
  std::vector<float> room;
  for (const std::uint32_t cell : cells) ++sizes[cell];
  for (std::size_t row = 0; row < cells.size(); ++row) {
    const std::span<const float> values = rows.block(row, 1, room);
    for (std::size_t i = 0; i < width; ++i)
      means[cells[row] * width + i] += values[i] / sizes[cells[row]];
  }
  return {width, std::move(means)};
}

}  // namespace

Transforms chain_to_searched(const IndexPart& root) {
  return chain_along(root, false);
}

Transforms chain_to_ranking(const IndexPart& root) {
  return chain_along(root, true);
}

bool LibraryIndex::is_staged() const {
  return has_originals || has_stages(root, root.metric);
}

bool LibraryIndex::keeps_rows() const {
  return is_staged() || ranking_part(root).codec.lossy();
}

bool LibraryIndex::hides_truth() const {
  const auto loses = [&](const Transform& step) {
    // A shift changes which product is the largest.
    const bool shifts = std::ranges::any_of(step.bias, [](float value) { return value != 0; });
    return !step.can_be_undone || step.dimension_out < step.dimension_in ||
           (shifts && root.metric == IndexPart::kProduct);
  };
  return !has_originals &&
         (ranking_part(root).codec.lossy() || std::ranges::any_of(chain_to_ranking(root), loses));
}

std::string LibraryIndex::title() const {
  if (library == Library::kFaiss)
    return (root.is_binary() ? "FAISS binary " : "FAISS ") + factory_of(root);
  if (library == Library::kHnswlib)
    return fmt::format("hnswlib M {}", searched_part(root).upper_slots);
  return library == Library::kChroma ? "Chroma" : "an imported graph";
}

IndexPart flat_part(VectorSetPtr vectors, std::size_t dimension, std::uint32_t metric,
                    bool binary) {
  IndexPart part;
  part.tag = binary ? "IBxF" : metric == IndexPart::kProduct ? "IxFI" : "IxF2";
  part.dimension = dimension;
  part.rows = vectors ? vectors->rows() : 0;
  part.metric = metric;
  part.codec = {binary ? Codec::Kind::kBits : Codec::Kind::kFloats, dimension};
  part.vectors = std::move(vectors);
  return part;
}

IndexPart id_map_part(IndexPart inner) {
  IndexPart part{PartKind::kIdMap, inner.is_binary() ? "IBMp" : "IxMp", inner.dimension, inner.rows,
                 inner.metric};
  part.parts.push_back(std::move(inner));
  return part;
}

IndexPart hnsw_part(IndexPart rows, std::size_t links, std::size_t build_beam, std::size_t width) {
  IndexPart part{PartKind::kHnsw, rows.is_binary() ? "IBHf" : "IHNf", rows.dimension, rows.rows,
                 rows.metric};
  part.parts.push_back(std::move(rows));
  part.width = width;
  part.base_slots = 2 * links;
  part.upper_slots = links;
  part.build_beam = build_beam;
  return part;
}

IndexPart emptied(IndexPart part) {
  part.rows = 0;
  part.ids = std::vector<std::int64_t>();
  part.cells = std::vector<std::uint32_t>();
  part.graph = nullptr;
  part.vectors = nullptr;
  if (!part.holds_codes()) part.parts.front() = emptied(std::move(part.parts.front()));
  return part;
}

IndexPart filled(IndexPart part, const VectorSet& set, const Graph* graph) {
  part.rows = set.rows();
  if (part.kind == PartKind::kIdMap || part.kind == PartKind::kInverted) part.ids = set.info().ids;
  if (part.holds_codes()) {
    const Matrix& rows = set.original();
    part.vectors = share(part.is_binary() ? rows.narrowed() : rows.as_floats());
    if (part.kind == PartKind::kInverted) part.cells = set.info().saved.cells;
    return part;
  }
  IndexPart& inner = part.parts.front();
  inner = filled(std::move(inner), set, graph);
  // Only the outermost part has the ids.
  inner.ids.clear();
  if (part.is_graph()) {
    if (graph == nullptr) throw Error("the graph of the index is no longer there");
    part.graph = imported_index(inner.vectors, *graph);
  }
  return part;
}

VectorSetPtr prepared_queries(const LibraryIndex& index, const VectorSet& queries) {
  Transforms chain = chain_to_ranking(index.root);
  if (chain.empty() || queries.dimension() != index.root.dimension) return nullptr;
  if (index.has_originals) {
    if (chain.front().kind != Transform::Kind::kNormalise) return nullptr;
    chain.resize(1);
  }
  Matrix rows = transformed(queries, chain);
  SetInfo info = queries.info();
  if (can_be_undone(chain)) {
    rows = undone(std::move(rows), chain);
  } else {
    info.image_width = info.image_height = 0;
    info.saved = {};
  }
  return share({std::move(rows), std::move(info)});
}

Matrix centres_of(const IndexPart& inverted) {
  const IndexPart& quantiser = inverted.parts.front();
  return undone(*ranking_part(quantiser).vectors, chain_to_ranking(quantiser)).as_floats();
}

SavedSearch saved_search_of(const LibraryIndex& index, const Matrix& rows) {
  const IndexPart& searched = searched_part(index.root);
  SavedSearch saved{index.library, searched.width};
  if (searched.kind != PartKind::kInverted || searched.rows == 0) return saved;
  const Transforms chain = chain_to_searched(index.root);
  const bool rows_are_back = index.has_originals || can_be_undone(chain_to_ranking(index.root));
  saved.cells = searched.cells;
  saved.largest_product = searched.parts.front().metric == IndexPart::kProduct;
  if (rows_are_back && can_be_undone(chain)) {
    saved.centres = share(undone(centres_of(searched), chain));
  } else if (!rows_are_back && refining_part(index.root) == nullptr) {
    saved.centres = share(centres_of(searched));
  } else {
    saved.centres = share(cell_means(rows, searched.cells, searched.parts.front().rows));
  }
  return saved;
}

double cell_imbalance(std::span<const std::uint32_t> cells, std::size_t count) {
  std::vector<double> sizes(count);
  for (const std::uint32_t cell : cells) ++sizes[cell];
  const auto rows = static_cast<double>(cells.size());
  return static_cast<double>(count) *
         std::inner_product(sizes.begin(), sizes.end(), sizes.begin(), 0.0) / (rows * rows);
}

}  // namespace joinscope
