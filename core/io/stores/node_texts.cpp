#include "core/io/stores/node_texts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/io/trees/tree_records.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {

Value field_of_each(Tree& tree, Value records, std::string_view key) {
  std::vector<Value> fields(tree.size(records));
  std::size_t hint = 0;
  for (std::size_t row = 0; row < fields.size(); ++row)
    fields[row] = tree.field(tree.at(records, row), key, &hint);
  return tree.add_items(Kind::kList, std::move(fields));
}

NodeTexts::NodeTexts(Tree& tree, const NodeLists& nodes, Reading& reading) {
  if (tree.size(nodes.handles) == 0) return;
  TreeRecords records(tree,
                      {{"id", nodes.ids}, {"text", nodes.texts}, {"metadata", nodes.metadata}});
  columns_ = read_columns(records, TableUse::kStoreTexts, reading);
  for (const Value handle : tree.items(nodes.handles)) handles_.add(tree.text(handle));
}

VectorSet NodeTexts::describe(VectorSet set, FileFacts& facts) && {
  const auto handle_of = [&](RowId node) { return handles_.text(node); };
  std::vector<RowId> sorted;
  std::vector<RowId> nodes(set.rows());
  std::vector<std::string> unknown;
  for (RowId row = 0; row < set.rows(); ++row) {
    const std::string handle =
        set.names().empty() ? id_of(set, row).text() : std::string(set.names()[row]);
    // Mostly both were written in one order.
    nodes[row] = row;
    if (row < size() && handle_of(row) == handle) continue;
    if (sorted.empty()) {
      sorted.resize(size());
      std::iota(sorted.begin(), sorted.end(), 0);
      std::ranges::sort(sorted, {}, handle_of);
    }
    const auto found = std::ranges::lower_bound(sorted, std::string_view(handle), {}, handle_of);
    const bool is_known = found != sorted.end() && handle_of(*found) == handle;
    nodes[row] = is_known ? *found : static_cast<RowId>(size() + unknown.size());
    if (!is_known) unknown.push_back(handle);
  }
  if (!unknown.empty()) {
    facts.warnings.push_back(fmt::format("its document store has no text for {} of its {} vectors",
                                         unknown.size(), set.rows()));
  }
  if (size() > set.rows() && set.names().empty() && set.info().ids.empty()) {
    facts.warnings.push_back(
        fmt::format("its map has {} entries for {} vectors. If rows were removed from the index "
                    "alone, the later "
                    "ones have moved up, and their texts are those of other rows",
                    size(), set.rows()));
  }
  if (unknown.size() == set.rows()) return set;
  // A row that the store does not know keeps the id that it has as its name and its key.
  Columns strangers;
  for (const ColumnRole role : {ColumnRole::kName, ColumnRole::kKey}) {
    if (columns_.with_role(role) == nullptr || set.names().empty()) continue;
    SideColumn ids(columns_.with_role(role)->name);
    for (const std::string& id : unknown) ids.add(id);
    if (strangers.find(ids.name) == nullptr) strangers.add(std::move(ids));
  }
  columns_.append(size(), strangers, unknown.size());
  SetInfo info = set.take_info();
  const bool in_step = sorted.empty() && size() == set.rows();
  info.columns = in_step ? std::move(columns_) : columns_.select(nodes);
  return set.with_info(std::move(info));
}

}  // namespace joinscope
