#pragma once

#include <string_view>

#include "core/io/reader/reading.hpp"
#include "core/io/trees/tree.hpp"

/// What LangChain and LlamaIndex share: a document store beside the vectors.
namespace joinscope {

/// Lists with an entry for each row, which is None where the store has none.
struct NodeLists {
  Value ids;
  Value texts;
  Value metadata;
};

/// The number by which an index knows each row, as a list.
Value index_numbers(Tree& tree, const VectorSet& set);
Value field_of_each(Tree& tree, Value records, std::string_view key);

/// Warns of the rows that have no id.
VectorSet with_node_texts(const VectorSet& set, Tree& tree, const NodeLists& nodes,
                          Reading& reading);

}  // namespace joinscope
