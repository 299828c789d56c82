#include "core/repair/repair_input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <unordered_set>

#include "core/analysis/audit/replay_gaps.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kLeastToTeach = 30;
constexpr std::size_t kMostHeldOut = 2000;
constexpr std::size_t kMostTeaching = 100'000;

template <class T>
std::vector<T> entries_of_rows(const std::vector<T>& values, std::span<const RowId> rows,
                               std::size_t each = 1) {
  std::vector<T> chosen;
  for (const RowId row : rows.first(values.empty() ? 0 : rows.size()))
    chosen.insert(chosen.end(), &values[row * each], &values[row * each] + each);
  return chosen;
}

IndexPart only_rows(IndexPart part, std::span<const RowId> kept) {
  part.rows = kept.size();
  if (!part.holds_codes()) {
    for (IndexPart& inner : part.parts) inner = only_rows(std::move(inner), kept);
    return part;
  }
  part.vectors = share(part.vectors->gather(kept));
  part.cells = entries_of_rows(part.cells, kept);
  if (part.codec.lossy()) {
    part.codes = std::make_shared<const std::vector<char>>(
        entries_of_rows(*part.codes, kept, part.codec.code_bytes()));
  }
  return part;
}

}  // namespace

std::optional<LibraryIndex> saved_index_of(const Project& project, const JoinSpec& spec,
                                           Library library) {
  const VectorSet& data = *project.workload(spec).data;
  const SavedSearch& saved = data.info().saved;
  if (saved.library != library) return std::nullopt;
  if (const auto gaps = replay_gaps(project, spec); !gaps.empty() || !saved.index) {
    throw Error("a repair of this index could not be measured, so none is made. " +
                (gaps.empty() ? "Open its own file." : gaps.front()));
  }
  if (library == Library::kHnswlib && !saved.index->has_originals &&
      data.original().source_type().value_or(Scalar::kFloat32) != Scalar::kFloat32)
    throw Error("only hnswlib indexes of 32-bit floats can be written");
  LibraryIndex index = *saved.index;
  if (index.keeps_rows()) {
    if (index.root.rows != data.rows())
      throw Error("rows were added to the index since it was read");
    return index;
  }
  JoinSpec own = spec;
  own.index.kind = IndexKind::kImported;
  const IndexPtr graph = project.index_kind(own) == IndexKind::kImported
                             ? project.index(own, IndexRole::kData)
                             : nullptr;
  index.root = filled(std::move(index.root), data, graph ? &graph->graph : nullptr);
  return index;
}

LibraryIndex new_index_for(const Workload& workload, Library library, const IndexOptions& options) {
  const VectorSet& data = *workload.data;
  if (truth_source_of(data) == TruthSource::kDecoded)
    throw Error(
        "a new index needs the real vectors, and the data has only codes: give --originals");
  const bool binary = workload.metric == Metric::kHamming && library == Library::kFaiss;
  if (binary && data.dimension() % 8 != 0)
    throw Error("a binary FAISS index needs a multiple of 8 bits in a row");
  const bool by_product = workload.metric == Metric::kCosine || workload.metric == Metric::kProduct;
  const Matrix& rows = data;
  const IndexPart flat =
      flat_part(share(binary ? rows.narrowed() : rows.as_floats()), data.dimension(),
                by_product ? IndexPart::kProduct : IndexPart::kL2, binary);
  LibraryIndex index{hnsw_part(flat, options.hnsw_links, options.hnsw_beam, 0), library};
  const std::vector<std::int64_t>& ids = data.info().ids;
  if (library == Library::kHnswlib && std::ranges::adjacent_find(ids) != ids.end())
    throw Error("hnswlib needs an id of its own for each row, and some are used twice");
  if (library == Library::kFaiss && !ids.empty()) {
    index.root = id_map_part(std::move(index.root));
    index.root.ids = ids;
  }
  return index;
}

std::vector<RowId> rows_to_keep(const VectorSet& data) {
  std::vector<RowId> kept;
  for (RowId row = 0; row < data.rows(); ++row) {
    if (!data.excluded(row) || data.status(row) == RowStatus::kNoDirection) kept.push_back(row);
  }
  return kept;
}

IndexPart with_kept_rows(IndexPart part, std::span<const RowId> kept) {
  if (kept.size() == part.rows) return part;
  part = only_rows(std::move(part), kept);
  IndexPart* outer = &part;
  while (outer->kind == IndexPart::Kind::kTransform) outer = &outer->parts.front();
  if (outer->kind == IndexPart::Kind::kIdMap || outer->kind == IndexPart::Kind::kInverted) {
    outer->ids = outer->ids.empty() ? std::vector<std::int64_t>(kept.begin(), kept.end())
                                    : entries_of_rows(outer->ids, kept);
    return part;
  }
  part = id_map_part(std::move(part));
  part.ids.assign(kept.begin(), kept.end());
  return part;
}

QuerySplit split_queries(const Workload& workload, std::uint64_t seed) {
  const VectorSet& queries = *workload.queries;
  std::vector<RowId> asked = workload.asked_rows();
  if (asked.empty()) throw Error("no query takes part");
  if (workload.self_join())
    return {{}, sample_rows(asked, std::min(kMostHeldOut, 1 + asked.size() / 3), seed)};
  std::unordered_set<std::string_view> seen;
  std::erase_if(asked, [&](RowId row) {
    return !seen.emplace(reinterpret_cast<const char*>(queries.row(row)), queries.row_bytes())
                .second;
  });
  if (asked.size() < kLeastToTeach) return {{}, std::move(asked)};
  QuerySplit split{{}, sample_rows(asked, std::min(kMostHeldOut, asked.size() / 3), seed)};
  std::ranges::set_difference(asked, split.held_out, std::back_inserter(split.teaching));
  split.teaching = sample_rows(split.teaching, kMostTeaching, seed);
  return split;
}

}  // namespace joinscope
