#include "core/analysis/audit/library_lines.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace joinscope {

namespace {

/// Python for `wanted`, which `part` is or wraps, given that for `part`.
std::string python_for(const IndexPart& wanted, const IndexPart& part, const std::string& name) {
  if (&part == &wanted) return name;
  const char* member = part.kind == IndexPart::Kind::kRefine     ? "base_index"
                       : part.kind == IndexPart::Kind::kInverted ? "quantizer"
                                                                 : "index";
  return python_for(wanted, part.parts.front(),
                    fmt::format("faiss.downcast_{}({}.{})",
                                part.is_binary() ? "IndexBinary" : "index", name, member));
}

std::string width_line(const IndexPart& root, const IndexPart& part, std::size_t width) {
  return fmt::format("{}.{} = {}", python_for(part, root, "index"),
                     part.kind == IndexPart::Kind::kHnsw  ? "hnsw.efSearch"
                     : part.kind == IndexPart::Kind::kNsg ? "nsg.search_L"
                                                          : "nprobe",
                     width);
}

}  // namespace

std::string LibraryLines::set_like(const IndexPart& tuned) const {
  const IndexPart& searched = searched_part(tuned);
  if (saved.library != Library::kFaiss) return set_width(searched.width);
  const IndexPart& before = searched_part(saved.index->root);
  const IndexPart* refined = refining_part(saved.index->root);
  std::vector<std::string> lines;
  if (const IndexPart* refine = refining_part(tuned)) {
    if (refined == nullptr) lines.emplace_back("index = faiss.IndexRefineFlat(index)");
    if (refined == nullptr || refined->k_factor != refine->k_factor)
      lines.push_back(
          fmt::format("{}.k_factor = {}", python_for(*refine, tuned, "index"), refine->k_factor));
  }
  if (searched.width != before.width) lines.push_back(width_line(tuned, searched, searched.width));
  if (searched.kind == IndexPart::Kind::kInverted) {
    const IndexPart& centres = searched_part(searched.parts.front());
    if (centres.width != searched_part(before.parts.front()).width)
      lines.push_back(width_line(tuned, centres, centres.width));
  }
  const bool is_new = refined == nullptr && refining_part(tuned) != nullptr;
  return fmt::format("{}{}", fmt::join(lines, "; "), is_new ? "  # before add()" : "");
}

std::string LibraryLines::set_width(std::size_t width) const {
  const IndexPart* root = saved.index ? &saved.index->root : nullptr;
  if (saved.centres && (root == nullptr || (!root->is_binary() && refining_part(*root) == nullptr)))
    return fmt::format("faiss.extract_index_ivf(index).nprobe = {}", width);
  if (saved.library == Library::kFaiss) {
    return root == nullptr ? fmt::format("index.hnsw.efSearch = {}", width)
                           : width_line(*root, searched_part(*root), width);
  }
  if (saved.library == Library::kChroma)
    return fmt::format(R"(collection.modify(configuration={{"hnsw": {{"ef_search": {}}}}}))",
                       width);
  return any(fmt::format("index.set_ef({})", width));
}

std::string LibraryLines::rebuild(Metric metric, std::size_t links, bool is_new) const {
  if (saved.centres) return {};
  if (saved.library == Library::kFaiss && metric == Metric::kHamming)
    return fmt::format("index = faiss.IndexBinaryHNSW(d, {})", links);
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

std::string load_lines(const LibraryIndex& index, Metric metric, const std::string& file) {
  std::string name = "\"";
  for (const char letter : file) {
    if (letter == '"' || letter == '\\' || letter == '\n') name += '\\';
    name += letter == '\n' ? 'n' : letter;
  }
  name += '"';
  if (index.library == Library::kFaiss)
    return fmt::format("index = faiss.read_index{}({})", index.root.is_binary() ? "_binary" : "",
                       name);
  return fmt::format(R"(index = hnswlib.Index("{}", {}); index.load_index({}); index.set_ef({}))",
                     name_of(metric == Metric::kHamming ? Metric::kL2 : metric),
                     index.root.dimension, name, searched_part(index.root).width);
}

}  // namespace joinscope
