#include "core/io/indexes/originals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/indexes/saved_index.hpp"
#include "core/io/side_file.hpp"
#include "core/library/library_index.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

/// With all its rows.
LibraryIndex whole_index_of(const VectorSet& set, const Graph* graph, const FileFacts& facts) {
  const SavedSearch& saved = set.info().saved;
  if (saved.index) {
    LibraryIndex index = *saved.index;
    if (!index.keeps_rows()) index.root = filled(std::move(index.root), set, graph);
    return index;
  }
  if (graph == nullptr)
    throw Error("originals are the vectors that were put into a saved index, and the data is none");
  std::size_t most = 2;
  for (NodeId node = 0; node < graph->size(); ++node)
    most = std::max(most, graph->edges[node].size());
  const bool binary = facts.metric == Metric::kHamming && set.dimension() % 8 == 0;
  const IndexPart shape =
      hnsw_part(flat_part(nullptr, set.dimension(), IndexPart::kL2, binary), most, 0, saved.width);
  // Those libraries scale their rows as they search.
  const VectorSet rows = facts.metric == Metric::kCosine ? Matrix(set.normalized()) : Matrix(set);
  return {filled(shape, rows, graph), saved.library};
}

struct OriginalsFit {
  /// The sum of the squares between each sampled row and its stored self.
  double error = 0;
  /// The share of them that are nearer to the stored self of another row.
  double strays = 0;
};

OriginalsFit fit_of(const IndexPart& root, const Matrix& originals, std::span<const RowId> sample) {
  const VectorSet& stored = *ranking_part(root).vectors;
  const Matrix given = transformed(originals.gather(sample), chain_to_ranking(root));
  const auto square = [&](std::size_t place, RowId row) {
    double sum = 0;
    for (std::size_t axis = 0; axis < stored.dimension(); ++axis) {
      double value = given.value(place, axis);
      if (root.is_binary()) value = value > 0 ? 1 : 0;
      sum += std::pow(value - stored.value(row, axis), 2);
    }
    return sum;
  };
  OriginalsFit fit;
  for (std::size_t place = 0; place < sample.size(); ++place) {
    const double own = square(place, sample[place]);
    fit.error += own;
    fit.strays += own > square(place, sample[(place + 1) % sample.size()]) ? 1 : 0;
  }
  fit.strays /= static_cast<double>(std::max<std::size_t>(sample.size(), 1));
  return fit;
}

}  // namespace

VectorSet with_originals(const VectorSet& set, const Graph* graph, const VectorSet& originals,
                         FileFacts& facts) {
  if (set.rows() == 0) return set;
  LibraryIndex index = whole_index_of(set, graph, facts);
  index.has_originals = true;
  if (originals.dimension() != index.root.dimension) {
    throw Error(fmt::format("its rows have {} numbers, and those of the index have {}",
                            originals.dimension(), index.root.dimension));
  }
  std::vector<RowId> entries = entries_by_row(set, originals.rows());
  std::ranges::replace(entries, kNoRow, RowId{0});
  const bool in_place = entries.size() == originals.rows() && std::ranges::is_sorted(entries) &&
                        std::ranges::adjacent_find(entries) == entries.end();
  VectorSet rows = in_place ? Matrix(originals) : originals.Matrix::gather(entries);

  std::vector<RowId> sample = Random(1).sample(set.rows(), 400);
  std::erase_if(sample, [&](RowId row) { return set.excluded(row); });
  const Transforms chain = chain_to_ranking(index.root);
  const VectorSet unit = Matrix(rows.normalized());
  const OriginalsFit as_given = fit_of(index.root, rows, sample);
  const OriginalsFit as_unit = fit_of(index.root, unit, sample);
  const bool was_scaled = as_unit.error < as_given.error / 2;
  if (was_scaled || (!chain.empty() && chain.front().kind == Transform::Kind::kNormalise))
    rows = unit;
  if ((was_scaled ? as_unit : as_given).strays > 0.2) {
    throw Error(
        "its rows do not seem to be those that were put into the index, or they are in another "
        "order. They go by the ids of the index where those are row numbers, and else by "
        "ascending id");
  }

  std::erase_if(facts.warnings, [](const std::string& warning) {
    return warning.starts_with("its vectors are stored") || warning == kStaysTransformed;
  });
  if (was_scaled)
    facts.warnings.emplace_back("its rows have length 1, so the originals were scaled to that too");
  facts.approximate = false;
  facts.stored_type = "float32";
  if (index.root.is_binary()) facts.metric = Metric::kCosine;
  SetInfo info = set.info();
  info.saved = saved_search_of(index, rows);
  info.saved.index = std::make_shared<const LibraryIndex>(std::move(index));
  return rows.with_info(std::move(info));
}

VectorSet without_stages(const VectorSet& set) {
  SetInfo info = set.info();
  if (info.saved.index && info.saved.index->keeps_rows()) info.saved.index = nullptr;
  return set.with_info(std::move(info));
}

}  // namespace joinscope
