#include <fmt/format.h>

#include <numeric>

#include "core/io/reader/container.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/stores/node_texts.hpp"
#include "core/io/trees/tree_files.hpp"
#include "core/io/trees/tree_records.hpp"

namespace joinscope {
namespace {

/// The pickle is a document store, and a map from each number of the index to an id in it.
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
  const Value ids = side_of_map(tree, tree.at(root, 1), 1);
  const Value nodes = values_by_key(tree, documents, ids);
  return {tree,
          {side_of_map(tree, tree.at(root, 1), 0), ids, field_of_each(tree, nodes, "page_content"),
           field_of_each(tree, nodes, "metadata")},
          reading};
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

Contents read_langchain(Reading& reading) {
  std::filesystem::path file = reading.path;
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
