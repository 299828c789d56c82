#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/io/indexes/faiss_parts.hpp"
#include "core/io/indexes/saved_index.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/reader/metric_names.hpp"
#include "core/io/reader/readers.hpp"

namespace joinscope {
namespace {

std::string faiss_metric(std::uint32_t number) {
  constexpr std::array<std::string_view, 5> kFirst{"ip", "l2", "l1", "linf", "lp"};
  if (number < kFirst.size()) return std::string(kFirst.at(number));
  return number == 23 ? "jaccard" : fmt::format("number {} of FAISS", number);
}

/// The rows that rank the results, as near to those that were put in as the file allows.
Matrix rows_of_index(const IndexPart& root, FileFacts& facts) {
  const IndexPart& ranking = ranking_part(root);
  const Transforms chain = chain_to_ranking(root);
  facts.stored_type = ranking.codec.name();
  if (ranking.codec.lossy()) note_approximation("as " + ranking.codec.name(), facts);
  if (!chain.empty()) note_approximation("transformed", facts);
  if (can_be_undone(chain)) return undone(*ranking.vectors, chain).narrowed();
  facts.warnings.emplace_back(kStaysTransformed);
  return *ranking.vectors;
}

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
  LibraryIndex index = read_faiss_parts(reading.in);
  note_metric(index.root.is_binary() ? "hamming" : faiss_metric(index.root.metric), reading.facts);
  Matrix rows = rows_of_index(index.root, reading.facts);
  const IndexPart* outer = &index.root;
  while (outer->kind == IndexPart::Kind::kTransform) outer = &outer->parts.front();
  SetInfo info{.ids = outer->ids};
  info.saved = saved_search_of(index, rows);
  std::optional<Graph> graph;
  if (const IndexPtr& own = searched_part(index.root).graph) graph = own->graph;
  if (!index.keeps_rows()) index.root = emptied(std::move(index.root));
  info.saved.index = std::make_shared<const LibraryIndex>(std::move(index));
  return {{std::move(rows), std::move(info)}, std::move(graph)};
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
