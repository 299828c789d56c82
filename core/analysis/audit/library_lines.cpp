#include "core/analysis/audit/library_lines.hpp"

#include <fmt/format.h>

namespace joinscope {

std::string LibraryLines::set_width(std::size_t width) const {
  if (saved.centres) return fmt::format("faiss.extract_index_ivf(index).nprobe = {}", width);
  if (saved.library == Library::kFaiss) return fmt::format("index.hnsw.efSearch = {}", width);
  if (saved.library == Library::kChroma)
    return fmt::format(R"(collection.modify(configuration={{"hnsw": {{"ef_search": {}}}}}))",
                       width);
  return any(fmt::format("index.set_ef({})", width));
}

std::string LibraryLines::rebuild(Metric metric, std::size_t links, bool is_new) const {
  if (saved.library == Library::kFaiss)
    return fmt::format("index = faiss.IndexHNSWFlat(d, {}, faiss.{})", links,
                       metric == Metric::kL2 ? "METRIC_L2" : "METRIC_INNER_PRODUCT");
  if (saved.library == Library::kChroma)
    return fmt::format(
        R"(client.create_collection(name, configuration={{"hnsw": {{"space": "{}", "max_neighbors": {}}}}}))",
        name_of(metric), links);
  return any(fmt::format(
      R"(index = hnswlib.Index({}, dim); index.init_index(rows, M={}, ef_construction=200))",
      is_new ? fmt::format(R"("{}")", name_of(metric)) : "index.space", links));
}

}  // namespace joinscope
