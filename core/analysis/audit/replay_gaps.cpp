#include "core/analysis/audit/replay_gaps.hpp"

#include <fmt/format.h>

#include "core/io/indexes/saved_index.hpp"
#include "core/library/library_index.hpp"

namespace joinscope {

std::vector<std::string> replay_gaps(const Project& project, const JoinSpec& spec) {
  const Workload workload = project.workload(spec);
  const VectorSet& data = *workload.data;
  const SavedSearch& saved = data.info().saved;
  if (saved.library == Library::kNone)
    return {"Its library's own search is not replayed: the graph is searched as hnswlib would."};
  if (saved.library != Library::kFaiss) return {};
  if (!saved.index) {
    return {
        "What its FAISS file has around the graph or the cells is not known here. Open that file "
        "itself."};
  }
  const LibraryIndex& index = *saved.index;
  const IndexPart& searched = searched_part(index.root);
  std::vector<std::string> gaps = index.not_replayed;
  const std::size_t rows = index.keeps_rows() ? index.root.rows
                           : saved.centres    ? saved.cells.size()
                                              : data.rows();
  if (rows != data.rows()) gaps.emplace_back("Rows were added here, which its file does not have.");
  if (searched.kind == IndexPart::Kind::kNsg && spec.data_filter)
    gaps.emplace_back("FAISS cannot search an NSG under a filter.");
  const Metric own = index.root.is_binary() ? Metric::kHamming : index.root.measured_by();
  const bool as_saved = workload.metric == own && !data.is_normalized();
  if (!index.is_staged() && !as_saved &&
      !(index.root.is_binary() && workload.metric == Metric::kL2) &&
      !has_unit_rows(data.original(), 1e-4)) {
    gaps.push_back(fmt::format(
        "FAISS searches it by the metric {}, with its rows as they are, and here it is opened "
        "otherwise.",
        name_of(own)));
  }
  return gaps;
}

TruthSource truth_source_of(const VectorSet& data) {
  const SavedSearch& saved = data.info().saved;
  if (saved.index && saved.index->has_originals) return TruthSource::kOriginals;
  const bool hidden = saved.index ? saved.index->hides_truth() : saved.approximate;
  return hidden ? TruthSource::kDecoded : TruthSource::kStored;
}

}  // namespace joinscope
