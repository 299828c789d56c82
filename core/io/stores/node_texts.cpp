#include "core/io/stores/node_texts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/io/trees/tree_records.hpp"
#include "core/support/error.hpp"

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
  info_ = describe_records(records, reading);
  // Ids that are the keys already are not held twice.
  by_key_ = nodes.handles.handle == nodes.ids.handle && reading.facts.understood.key_column == "id";
  if (by_key_) return;
  handles_.reserve(tree.size(nodes.handles));
  for (const Value handle : tree.items(nodes.handles)) handles_.push_back(tree.text(handle));
}

VectorSet NodeTexts::describe(VectorSet set, FileFacts& facts) && {
  SetInfo info = set.take_info();
  const std::vector<std::string>& handles = by_key_ ? info_.keys : handles_;
  std::vector<std::uint32_t> sorted;
  std::vector<std::size_t> nodes(set.rows());
  for (std::size_t row = 0; row < set.rows(); ++row) {
    const std::string handle = !info.names.empty() ? info.names[row]
                               : info.ids.empty()  ? std::to_string(row)
                                                   : std::to_string(info.ids[row]);
    // Mostly both were written in one order.
    nodes[row] = row;
    if (row < handles.size() && handles[row] == handle) continue;
    const auto handle_of = [&](std::uint32_t node) -> const std::string& { return handles[node]; };
    if (sorted.empty()) {
      sorted.resize(handles.size());
      std::iota(sorted.begin(), sorted.end(), 0);
      std::ranges::sort(sorted, {}, handle_of);
    }
    const auto found = std::ranges::lower_bound(sorted, handle, {}, handle_of);
    nodes[row] = found != sorted.end() && handles[*found] == handle ? *found : SIZE_MAX;
  }
  std::exchange(handles_, {});
  const std::size_t unknown = std::ranges::count(nodes, SIZE_MAX);
  if (unknown > 0) {
    facts.warnings.push_back(fmt::format("its document store has no text for {} of its {} vectors",
                                         unknown, set.rows()));
  }
  if (unknown == set.rows()) return set.with_info(std::move(info));
  std::vector<std::string> own_names = std::exchange(info.names, {});
  for (const auto list : {&SetInfo::names, &SetInfo::labels, &SetInfo::keys}) {
    const std::vector<std::string> of_nodes = std::move(info_.*list);
    (info.*list).resize(of_nodes.empty() ? 0 : set.rows());
    for (std::size_t row = 0; row < (info.*list).size(); ++row) {
      if (nodes[row] != SIZE_MAX) {
        (info.*list)[row] = of_nodes[nodes[row]];
      } else if (list != &SetInfo::labels && !own_names.empty()) {
        (info.*list)[row] = own_names[row];
      }
    }
  }
  return set.with_info(std::move(info));
}

}  // namespace joinscope
