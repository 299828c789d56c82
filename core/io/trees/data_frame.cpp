#include <fmt/format.h>
#include <map>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/trees/python_objects.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

bool is_plain_sequence(Value value) {
  return !value.is(Kind::kObject) && !value.is_map();
}

std::int64_t whole_number(Value value, std::int64_t otherwise) {
  const bool fits = value.is_number() && std::abs(value.as_real()) < 0x1p31;
  return fits ? static_cast<std::int64_t>(value.as_real()) : otherwise;
}

/// An Index is made from its class and a dictionary.
Value index_fields(Value index, Tree& tree) {
  return tree.at(arguments_of(index, tree), 1);
}

/// pandas' own arrays wrap one of NumPy's, or one of pyarrow's under a name that changed with 2.1.
Value wrapped_array(Value values, Tree& tree) {
  if (is_plain_sequence(values)) return values;
  if (values.is_map()) {
    const Value of_arrow = tree.field(values, "_pa_array");
    return of_arrow.is(Kind::kNone) ? tree.field(values, "_data") : of_arrow;
  }
  const Value state = state_of(values, tree);
  const Value first = tree.at(state, 0);
  return tree.size(first) > 0 ? first : tree.at(state, 1);
}

/// Of pyarrow's arrays only those of texts are read, and the others stay objects.
bool is_backed_by_arrow(Value values, Tree& tree) {
  return values.is_map() && wrapped_array(values, tree).is(Kind::kObject);
}

void warn_of_arrow(const std::vector<std::string>& parts, Tree& tree) {
  if (parts.empty()) return;
  tree.warn(fmt::format(
      "left out, as Arrow backs them: {}; save the frame with to_parquet() to keep them",
      listed(parts)));
}

Value column_values(Value values, Tree& tree) {
  const Value inner = wrapped_array(values, tree);
  if (class_of(values, tree) != "Categorical") return inner;
  const Value dtype = tree.at(state_of(values, tree), 0);
  const Value index = tree.field(dtype, "categories");
  const Value categories = wrapped_array(tree.field(index_fields(index, tree), "data"), tree);
  std::vector<Value> entries;
  for (std::size_t row = 0; row < tree.size(inner); ++row) {
    tree.grow(2 * sizeof(Value));
    entries.push_back(tree.at(categories, whole_number(tree.at(inner, row), -1)));
  }
  return tree.add_items(Kind::kList, std::move(entries));
}

/// Which column of the frame a block's column is: by a slice, or by an array.
std::int64_t place_of(Value placement, std::size_t column, Tree& tree) {
  if (!placement.is(Kind::kObject)) return whole_number(tree.at(placement, column), 0);
  const Value bounds = arguments_of(placement, tree);
  return whole_number(tree.at(bounds, 0), 0) +
         static_cast<std::int64_t>(column) * whole_number(tree.at(bounds, 2), 1);
}

struct FrameParts {
  Value axes;
  /// The values of each block, and where its columns stand.
  std::vector<std::pair<Value, Value>> blocks;
};

FrameParts frame_parts(Value manager, Tree& tree) {
  const Value older = tree.field(tree.at(state_of(manager, tree), 3), "0.14.1");
  const Value blocks =
      older.is_map() ? tree.field(older, "blocks") : tree.at(arguments_of(manager, tree), 0);
  FrameParts parts{older.is_map() ? tree.field(older, "axes")
                                  : tree.at(arguments_of(manager, tree), 1)};
  for (std::size_t i = 0; i < tree.items(blocks).size(); ++i) {
    const Value block = tree.at(blocks, i);
    const Value made_from = arguments_of(block, tree);
    parts.blocks.emplace_back(
        block.is_map() ? tree.field(block, "values") : tree.at(made_from, 0),
        block.is_map() ? tree.field(block, "mgr_locs") : tree.at(made_from, 1));
  }
  return parts;
}

}  // namespace

Value data_frame(Value state, Tree& tree) {
  Value manager = tree.field(state, "_mgr");
  if (manager.is(Kind::kNone)) manager = tree.field(state, "_data");
  const FrameParts parts = frame_parts(manager, tree);
  const bool is_series = tree.size(parts.axes) == 1;
  std::vector<std::string> in_arrow;
  const auto entries_of_axis = [&](std::size_t axis) {
    const Value entries = tree.field(index_fields(tree.at(parts.axes, axis), tree), "data");
    if (is_backed_by_arrow(entries, tree))
      in_arrow.emplace_back(is_series || axis == 1 ? "the index" : "the headings");
    return wrapped_array(entries, tree);
  };
  std::map<std::int64_t, Value> columns;
  for (const auto& [values, placement] : parts.blocks) {
    if (is_series || !is_plain_sequence(values)) {
      columns[is_series ? 0 : place_of(placement, 0, tree)] =
          is_backed_by_arrow(values, tree) ? values : column_values(values, tree);
      continue;
    }
    if (tree.size(values) > 2 * kMaxDimension) {
      throw Error("its data frame has more columns than the limit of 65,536 dimensions");
    }
    for (std::size_t i = 0; i < tree.size(values); ++i) {
      columns[place_of(placement, i, tree)] = tree.at(values, i);
    }
  }
  std::vector<Value> pairs;
  if (const Value index = entries_of_axis(is_series ? 0 : 1); tree.size(index) > 0) {
    pairs = {tree.add_text("index"), index};
  }
  const Value headings = is_series ? Value() : entries_of_axis(0);
  for (const auto& [place, column] : columns) {
    const Value named = tree.at(headings, place);
    const Value heading = named.is(Kind::kNone) ? Value::integer(place) : named;
    if (is_backed_by_arrow(column, tree))
      in_arrow.push_back("column " + quoted_text(tree.text(heading)));
    if (tree.size(column) > 0) pairs.insert(pairs.end(), {heading, column});
  }
  warn_of_arrow(in_arrow, tree);
  return tree.add_items(Kind::kFrame, std::move(pairs));
}

}  // namespace joinscope
