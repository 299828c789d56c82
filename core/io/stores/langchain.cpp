#include <fmt/format.h>

#include <numeric>

#include "core/io/formats.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/reader/metric_names.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/stores/node_texts.hpp"
#include "core/io/trees/tree_files.hpp"
#include "core/io/trees/tree_records.hpp"

namespace joinscope {
namespace {

/// `numbers` maps each number of the index to an id in `documents`.
NodeTexts langchain_texts(Tree& tree, Value documents, Value numbers, Reading& reading) {
  const Value ids = side_of_map(tree, numbers, 1);
  const Value nodes = values_by_key(tree, documents, ids);
  const bool is_of_js = tree.field(tree.at(nodes, 0), "pageContent").is(Kind::kText);
  return {tree,
          {side_of_map(tree, numbers, 0), ids,
           field_of_each(tree, nodes, is_of_js ? "pageContent" : "page_content"),
           field_of_each(tree, nodes, "metadata")},
          reading};
}

NodeTexts read_langchain_texts(const std::filesystem::path& file, Reading& reading) {
  Tree tree;
  const Value root = parse_pickle_file(file, tree, reading);
  tree.finish();
  const Value documents = tree.field(tree.at(root, 0), "_dict");
  if (!documents.is_map() || !tree.at(root, 1).is_map()) {
    throw Error(
        fmt::format("{}: it is not the document store that LangChain saves; open {}.faiss for the "
                    "vectors alone",
                    file.filename().string(), file.stem().string()));
  }
  return langchain_texts(tree, documents, tree.at(root, 1), reading);
}

/// LangChain.js lists pairs of an id and a document. Where no map follows, the ids are the numbers.
NodeTexts read_langchain_js_texts(const std::filesystem::path& folder, Reading& reading) {
  Tree tree;
  const Value root = parse_json_file(folder / "docstore.json", tree, reading);
  const Value settings = is_there(folder / "args.json")
                             ? parse_json_file(folder / "args.json", tree, reading)
                             : Value();
  tree.finish();
  if (const Value space = tree.field(settings, "space"); space.is(Kind::kText))
    note_metric(space.view(), reading.facts);
  const bool has_map = tree.at(root, 1).is_map();
  std::vector<Value> documents;
  std::vector<Value> numbers;
  for (const Value pair : tree.items(has_map ? tree.at(root, 0) : root)) {
    documents.insert(documents.end(), {tree.at(pair, 0), tree.at(pair, 1)});
    numbers.insert(numbers.end(), 2, tree.at(pair, 0));
  }
  return langchain_texts(
      tree, tree.add_items(Kind::kMap, std::move(documents)),
      has_map ? tree.at(root, 1) : tree.add_items(Kind::kMap, std::move(numbers)), reading);
}

Contents read_langchain_js(const std::filesystem::path& file, Reading& reading) {
  NodeTexts texts = read_langchain_js_texts(file.parent_path(), reading);
  Contents contents = naming(file.filename().string(), [&] {
    ByteReader in = open_unpacked(file, reading.progress);
    Reading index{in, reading.facts, {.number_type = reading.options.number_type}, file};
    return find_format(file.stem().string()).read(index);
  });
  contents.set = std::move(texts).describe(contents.set, reading.facts);
  return contents;
}

}  // namespace

std::vector<std::string> langchain_indexes(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  for (const std::filesystem::path& file : entries_of(folder)) {
    if (file.extension() == ".faiss" && (file.stem() == "index" || is_langchain_file(file)) &&
        is_there(std::filesystem::path(file).replace_extension(".pkl"))) {
      names.push_back(file.stem().string());
    }
  }
  return names;
}

bool is_langchain_file(const std::filesystem::path& file) {
  const auto beside = [&](const char* extension) {
    return std::filesystem::path(file).replace_extension(extension);
  };
  std::error_code ignored;
  if ((file.extension() != ".faiss" && file.extension() != ".pkl") || !is_there(beside(".faiss")) ||
      !std::filesystem::is_regular_file(beside(".pkl"), ignored)) {
    return false;
  }
  return ByteReader::open(beside(".pkl")).peek(256).find("Docstore") != std::string_view::npos;
}

std::filesystem::path langchain_js_index(const std::filesystem::path& folder) {
  for (const char* name : {"faiss.index", "hnswlib.index", "usearch.index"}) {
    if (is_there(folder / name) && is_there(folder / "docstore.json")) return folder / name;
  }
  return {};
}

std::optional<Contents> read_pickled_index(Tree& tree, Value root, Reading& reading) {
  // The store's attributes, or the three parts that its serialize_to_bytes() packs.
  const auto part = [&](const char* name, std::size_t place) {
    return root.is_map() ? tree.field(root, name) : tree.at(root, place);
  };
  const Value documents = tree.field(part("docstore", 1), "_dict");
  const Value index = tree.field(documents.is_map() ? part("index", 0) : root, "this");
  if (!index.is(Kind::kBytes)) return std::nullopt;
  ByteReader in = tree.bytes(index).stream();
  if (!looks_like_faiss(in.peek(8))) return std::nullopt;
  Reading inner{in, reading.facts};
  Contents contents = naming("its FAISS index, which faiss.write_index() saves as a FILE",
                             [&] { return read_faiss(inner); });
  if (!documents.is_map()) return contents;
  contents.set = langchain_texts(tree, documents, part("index_to_docstore_id", 2), reading)
                     .describe(contents.set, reading.facts);
  return contents;
}

Contents read_langchain(Reading& reading) {
  std::filesystem::path file = reading.path;
  if (const auto index = langchain_js_index(file); !index.empty())
    return read_langchain_js(index, reading);
  if (std::filesystem::is_directory(file)) {
    const std::vector<std::string> names = langchain_indexes(file);
    std::vector<std::size_t> all(names.size());
    std::iota(all.begin(), all.end(), 0);
    file /= names[choose_collection(reading, names, all)] + ".faiss";
  }
  NodeTexts texts = read_langchain_texts(file.replace_extension(".pkl"), reading);
  Contents contents = read_faiss_file(file.replace_extension(".faiss"), reading);
  contents.set = std::move(texts).describe(contents.set, reading.facts);
  return contents;
}

}  // namespace joinscope
