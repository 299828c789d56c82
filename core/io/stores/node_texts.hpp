#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/io/reader/reading.hpp"
#include "core/io/trees/tree.hpp"

/// What LangChain and LlamaIndex share: a document store beside the vectors. It is read first, so
/// that its tree has gone by the time that they come.
namespace joinscope {

/// Lists with an entry for each node of a document store, which is None where that has none.
struct NodeLists {
  /// What the vectors call the node: its id, or its number in an index.
  Value handles;
  Value ids;
  Value texts;
  Value metadata;
};

class NodeTexts {
 public:
  NodeTexts(Tree& tree, const NodeLists& nodes, Reading& reading);

  [[nodiscard]] std::size_t size() const { return handles_.size(); }

  /// `set` with these texts. Its rows go by their names, or else by their ids or numbers. Warns of
  /// those that the store does not know.
  VectorSet describe(VectorSet set, FileFacts& facts) &&;

 private:
  SideColumn handles_{"handle"};
  Columns columns_;
};

Value field_of_each(Tree& tree, Value records, std::string_view key);

}  // namespace joinscope
