#include <algorithm>
#include <utility>

#include "core/io/reader/container.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/stores/node_texts.hpp"
#include "core/io/trees/json_tree.hpp"
#include "core/io/trees/tree_files.hpp"
#include "core/io/trees/tree_records.hpp"

namespace joinscope {
namespace {

constexpr std::string_view kVectorStoreFile = "vector_store.json";

std::filesystem::path choose_vector_store(Reading& reading) {
  std::vector<std::filesystem::path> files = entries_of(reading.path);
  std::erase_if(files, std::not_fn(is_llamaindex_file));
  std::vector<std::string> names;
  std::vector<std::size_t> filled;
  for (const std::filesystem::path& file : files) {
    const std::string name = file.filename().string();
    std::string head(ByteReader::open(file).peek(64));
    std::erase_if(head, [](char letter) { return letter >= 0 && letter <= ' '; });
    if (!head.starts_with("{\"embedding_dict\":{}") && !head.starts_with("{\"embeddingDict\":{}"))
      filled.push_back(names.size());
    names.push_back(name == kVectorStoreFile ? "default" : name.substr(0, name.rfind("__")));
  }
  return files[choose_collection(reading, std::move(names), filled)];
}

/// Some versions write an object as a text of JSON inside the JSON.
Value stored_data(Tree& tree, Value entry) {
  const Value data = tree.field(entry, "__data__");
  if (!data.is(Kind::kText)) return data;
  tree.spend(257 * data.view().size());
  return parse_json_text(data.view(), tree);
}

/// Beside a FAISS index, the index store says which node each number is.
Value nodes_by_number(Tree& tree, const std::filesystem::path& file, const Reading& reading) {
  const Value indexes = tree.field(parse_json_file(file, tree, reading), "index_store/data");
  std::vector<Value> pairs;
  for (const Value index : tree.items(side_of_map(tree, indexes, 1))) {
    const Value nodes = tree.field(stored_data(tree, index), "nodes_dict");
    if (nodes.is_map())
      pairs.insert(pairs.end(), tree.items(nodes).begin(), tree.items(nodes).end());
  }
  return tree.add_items(Kind::kMap, std::move(pairs));
}

NodeTexts read_llamaindex_texts(const std::filesystem::path& folder, bool by_number,
                                Reading& reading) {
  Tree tree;
  // LlamaIndex.TS spells its names otherwise.
  const std::filesystem::path file =
      folder / (is_there(folder / "doc_store.json") ? "doc_store.json" : "docstore.json");
  if (!is_there(file) || (by_number && !is_there(folder / "index_store.json"))) {
    return {tree, {}, reading};
  }
  const Value store = tree.field(parse_json_file(file, tree, reading), "docstore/data");
  const Value handles =
      by_number ? nodes_by_number(tree, folder / "index_store.json", reading) : store;
  NodeLists lists{side_of_map(tree, handles, 0)};
  lists.ids = by_number ? side_of_map(tree, handles, 1) : lists.handles;
  std::vector<Value> texts;
  std::vector<Value> metadata;
  for (const Value entry : tree.items(values_by_key(tree, store, lists.ids))) {
    const Value node = stored_data(tree, entry);
    const Value text = tree.field(node, "text");
    texts.push_back(text.is(Kind::kText) ? text
                                         : tree.field(tree.field(node, "text_resource"), "text"));
    const Value own = tree.field(node, "metadata");
    metadata.push_back(own.is_map() ? own : tree.field(node, "extra_info"));
  }
  lists.texts = tree.add_items(Kind::kList, std::move(texts));
  lists.metadata = tree.add_items(Kind::kList, std::move(metadata));
  tree.finish();
  return {tree, lists, reading};
}

/// Named by their ids.
VectorSet read_llamaindex_vectors(const std::filesystem::path& file, std::size_t nodes,
                                  Reading& reading) {
  Tree tree;
  tree.expect_rows(nodes, ByteReader::open(file).remaining().value_or(0));
  const Value root = parse_json_file(file, tree, reading);
  Value vectors = tree.field(root, "embedding_dict");
  if (!vectors.is_map()) vectors = tree.field(root, "embeddingDict");
  if (!vectors.is_map())
    throw Error("it is not a vector store as LlamaIndex saves it; try --format json");
  tree.finish();
  reading.facts.stored_type = "text";
  TreeRecords records(tree,
                      {{"", side_of_map(tree, vectors, 1)}, {"id", side_of_map(tree, vectors, 0)}});
  // The columns hold all that the map did.
  std::exchange(tree.items_to_change(vectors), {});
  trim_heap();
  FileFacts ignored;
  Reading plain{
      reading.in,
      ignored,
      {.name_column = "id", .label_column = "none", .skip_empty = reading.options.skip_empty},
      file,
      {},
      reading.progress.silent()};
  return read_records(records, TableUse::kRecords, plain);
}

}  // namespace

bool is_llamaindex_file(const std::filesystem::path& file) {
  const std::string name = file.filename().string();
  return name == kVectorStoreFile || name.ends_with("__" + std::string(kVectorStoreFile));
}

Contents read_llamaindex(Reading& reading) {
  const std::filesystem::path file =
      std::filesystem::is_directory(reading.path) ? choose_vector_store(reading) : reading.path;
  // Its store for FAISS saves that index under the same name.
  const bool is_faiss = looks_like_faiss(ByteReader::open(file).peek(8));
  NodeTexts texts = read_llamaindex_texts(file.parent_path(), is_faiss, reading);
  Contents contents = is_faiss ? read_faiss_file(file, reading)
                               : Contents{read_llamaindex_vectors(file, texts.size(), reading)};
  contents.set = std::move(texts).describe(std::move(contents.set), reading.facts);
  return contents;
}

}  // namespace joinscope
