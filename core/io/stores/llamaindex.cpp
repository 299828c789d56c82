#include <algorithm>

#include "core/io/indexes/faiss_file.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/stores/frameworks.hpp"
#include "core/io/stores/node_texts.hpp"
#include "core/io/trees/json_tree.hpp"
#include "core/io/trees/tree_files.hpp"
#include "core/io/trees/tree_records.hpp"
#include "core/support/error.hpp"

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
    if (!head.starts_with("{\"embedding_dict\":{}")) filled.push_back(names.size());
    names.push_back(name == kVectorStoreFile ? "default" : name.substr(0, name.rfind("__")));
  }
  return files[choose_collection(reading, std::move(names), filled)];
}

/// Some versions write an object as a text of JSON inside the JSON.
Value stored_data(Tree& tree, Value entry) {
  const Value data = tree.field(entry, "__data__");
  if (!data.is(Kind::kText)) return data;
  tree.spend(257 * data.view().size());
  ByteReader in = ByteReader::of(data.view());
  FileFacts ignored;
  Reading reading{in, ignored};
  return parse_json_tree(reading, tree);
}

/// Beside a FAISS index, the index store says which node each number is.
Value node_ids_of_numbers(Tree& tree, Value numbers, const std::filesystem::path& folder,
                          const Reading& reading) {
  const Value indexes =
      tree.field(parse_json_file(folder / "index_store.json", tree, reading), "index_store/data");
  std::vector<Value> pairs;
  for (const Value index : tree.items(side_of_map(tree, indexes, 1))) {
    const Value nodes = tree.field(stored_data(tree, index), "nodes_dict");
    if (nodes.is_map())
      pairs.insert(pairs.end(), tree.items(nodes).begin(), tree.items(nodes).end());
  }
  return values_by_key(tree, tree.add_items(Kind::kMap, std::move(pairs)), numbers);
}

void add_documents(Tree& tree, NodeLists& lists, const std::filesystem::path& folder,
                   Reading& reading) {
  if (!is_there(folder / "docstore.json")) {
    reading.facts.warnings.emplace_back(
        "it has no docstore.json beside it, so its rows have no texts");
    return;
  }
  const Value store =
      tree.field(parse_json_file(folder / "docstore.json", tree, reading), "docstore/data");
  std::vector<Value> texts;
  std::vector<Value> metadata;
  for (const Value entry : tree.items(values_by_key(tree, store, lists.ids))) {
    const Value node = stored_data(tree, entry);
    const Value text = tree.field(node, "text");
    texts.push_back(text.is(Kind::kText) ? text
                                         : tree.field(tree.field(node, "text_resource"), "text"));
    const Value own = tree.field(node, "metadata");
    metadata.push_back(own.is_map()    ? own
                       : node.is_map() ? tree.field(node, "extra_info")
                                       : tree.at(lists.metadata, metadata.size()));
  }
  lists.texts = tree.add_items(Kind::kList, std::move(texts));
  lists.metadata = tree.add_items(Kind::kList, std::move(metadata));
}

}  // namespace

bool is_llamaindex_file(const std::filesystem::path& file) {
  const std::string name = file.filename().string();
  return name == kVectorStoreFile || name.ends_with("__" + std::string(kVectorStoreFile));
}

Contents read_llamaindex(Reading& reading) {
  const std::filesystem::path file =
      std::filesystem::is_directory(reading.path) ? choose_vector_store(reading) : reading.path;
  const std::filesystem::path folder = file.parent_path();
  Tree tree;
  NodeLists lists;
  // Its store for FAISS saves that index under the same name.
  if (looks_like_faiss(ByteReader::open(file).peek(8))) {
    Contents contents = read_faiss_file(file, reading);
    if (!is_there(folder / "index_store.json")) return contents;
    lists.ids = node_ids_of_numbers(tree, index_numbers(tree, contents.set), folder, reading);
    add_documents(tree, lists, folder, reading);
    tree.finish();
    lists.texts = tree.size(lists.texts) > 0 ? lists.texts : lists.ids;
    contents.set = with_node_texts(contents.set, tree, lists, reading);
    return contents;
  }
  const Value root = parse_json_file(file, tree, reading);
  const Value vectors = tree.field(root, "embedding_dict");
  if (!vectors.is_map())
    throw Error("it is not a vector store as LlamaIndex saves it; try --format json");
  lists.ids = side_of_map(tree, vectors, 0);
  lists.metadata = values_by_key(tree, tree.field(root, "metadata_dict"), lists.ids);
  add_documents(tree, lists, folder, reading);
  tree.finish();
  reading.facts.stored_type = "text";
  TreeRecords records(tree, {{"embedding", side_of_map(tree, vectors, 1)},
                             {"text", lists.texts},
                             {"id", lists.ids},
                             {"metadata", lists.metadata}});
  reading.options.vector_column = "embedding";
  return {read_records(records, reading)};
}

}  // namespace joinscope
