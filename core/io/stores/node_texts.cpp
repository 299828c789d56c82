#include "core/io/stores/node_texts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/trees/tree_records.hpp"
#include "core/support/error.hpp"

namespace joinscope {

Value index_numbers(Tree& tree, const VectorSet& set) {
  const std::vector<std::int64_t>& ids = set.info().ids;
  tree.allow_for(set.rows());
  std::vector<Value> numbers(set.rows());
  for (std::size_t row = 0; row < set.rows(); ++row) {
    numbers[row] = Value::integer(ids.empty() ? static_cast<std::int64_t>(row) : ids[row]);
  }
  return tree.add_items(Kind::kList, std::move(numbers));
}

Value field_of_each(Tree& tree, Value records, std::string_view key) {
  std::vector<Value> fields(tree.size(records));
  std::size_t hint = 0;
  for (std::size_t row = 0; row < fields.size(); ++row)
    fields[row] = tree.field(tree.at(records, row), key, &hint);
  return tree.add_items(Kind::kList, std::move(fields));
}

VectorSet with_node_texts(const VectorSet& set, Tree& tree, const NodeLists& nodes,
                          Reading& reading) {
  const std::size_t unknown = std::ranges::count(tree.items(nodes.ids), Kind::kNone, &Value::kind);
  if (unknown == set.rows()) {
    throw Error(set.rows() == 0 ? "it is empty: it holds no vectors"
                                : "its document store knows none of its vectors");
  }
  if (unknown > 0) {
    reading.facts.warnings.push_back(fmt::format(
        "its document store does not know {} of its {} vectors, so the two may not belong together",
        unknown, set.rows()));
  }
  TreeRecords records(tree,
                      {{"text", nodes.texts}, {"id", nodes.ids}, {"metadata", nodes.metadata}});
  SetInfo info = describe_records(records, reading);
  info.ids = set.info().ids;
  return set.with_info(std::move(info));
}

}  // namespace joinscope
