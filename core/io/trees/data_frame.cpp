#include <fmt/format.h>
#include <map>

#include "core/io/bytes/text.hpp"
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

/// The entries that `codes` pick, with None for -1.
Value picked_entries(Value entries, Value codes, Tree& tree) {
  std::vector<Value> picked;
  for (std::size_t row = 0; row < tree.size(codes); ++row) {
    tree.grow(2 * sizeof(Value));
    picked.push_back(tree.at(entries, whole_number(tree.at(codes, row), -1)));
  }
  return tree.add_items(Kind::kList, std::move(picked));
}

Value column_values(Value values, Tree& tree) {
  const Value inner = wrapped_array(values, tree);
  // Where its mask is set, a nullable column holds any number.
  if (const Value mask = tree.field(values, "_mask"); tree.size(mask) > 0) {
    std::vector<Value> entries;
    for (std::size_t row = 0; row < tree.size(inner); ++row) {
      tree.grow(2 * sizeof(Value));
      entries.push_back(tree.at(mask, row).number != 0 ? Value() : tree.at(inner, row));
    }
    return tree.add_items(Kind::kList, std::move(entries));
  }
  if (class_of(values, tree) != "Categorical") return inner;
  const Value index = tree.field(tree.at(state_of(values, tree), 0), "categories");
  return picked_entries(wrapped_array(tree.field(index_fields(index, tree), "data"), tree), inner,
                        tree);
}

/// None for one that only counts from 0.
Value range_entries(Value fields, std::size_t rows, Tree& tree) {
  const Value start = tree.field(fields, "start");
  const std::int64_t step = whole_number(tree.field(fields, "step"), 1);
  if (!start.is(Kind::kInteger) || (start.number == 0 && step == 1)) return {};
  tree.spend(rows * sizeof(Value));
  tree.grow(rows * sizeof(Value));
  std::vector<Value> entries(rows);
  for (std::size_t row = 0; row < rows; ++row)
    entries[row] = Value::integer(static_cast<std::int64_t>(start.number + row * step));
  return tree.add_items(Kind::kList, std::move(entries));
}

/// A heading and a column for each level of an index.
std::vector<std::pair<Value, Value>> index_levels(Value index, std::size_t rows, Tree& tree) {
  const Value fields = index_fields(index, tree);
  const auto heading = [&](Value name, const std::string& otherwise) {
    return name.is(Kind::kNone) ? tree.add_text(otherwise) : name;
  };
  const Value data = tree.field(fields, "data");
  const Value plain = data.is(Kind::kNone) ? range_entries(fields, rows, tree) : data;
  std::vector<std::pair<Value, Value>> levels;
  if (!plain.is(Kind::kNone))
    levels.emplace_back(heading(tree.field(fields, "name"), "index"), plain);
  const Value several = tree.field(fields, "levels");
  for (std::size_t i = 0; i < std::min(tree.size(several), 64UL); ++i) {
    const Value entries =
        column_values(tree.field(index_fields(tree.at(several, i), tree), "data"), tree);
    levels.emplace_back(
        heading(tree.at(tree.field(fields, "names"), i), fmt::format("level_{}", i)),
        picked_entries(entries, tree.at(tree.field(fields, "codes"), i), tree));
  }
  return levels;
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
  std::map<std::int64_t, Value> columns;
  std::size_t rows = 0;
  for (const auto& [values, placement] : parts.blocks) {
    // A block of times wraps an array with a row for each column, as a plain block is one.
    const Value inner = wrapped_array(values, tree);
    const bool is_block = is_plain_sequence(values) || tree.at(inner, 0).is(Kind::kArrayRow);
    if (is_series || !is_block) {
      columns[is_series ? 0 : place_of(placement, 0, tree)] = values;
      rows = std::max(rows, tree.size(inner));
      continue;
    }
    if (tree.size(inner) > 2 * kMaxDimension) {
      throw Error("its data frame has more columns than the limit of 65,536 dimensions");
    }
    for (std::size_t i = 0; i < tree.size(inner); ++i)
      rows = std::max(rows, tree.size(columns[place_of(placement, i, tree)] = tree.at(inner, i)));
  }
  std::vector<Value> pairs;
  const auto add = [&](Value heading, Value values) {
    const Value entries = column_values(values, tree);
    if (tree.size(entries) > 0) pairs.insert(pairs.end(), {heading, entries});
    if (tree.size(entries) > 0 || rows == 0) return;
    tree.leave_out(
        tree.text(heading),
        fmt::format("{}; save the frame with to_parquet() to keep it",
                    is_backed_by_arrow(values, tree) ? "Arrow backs it" : "its type is not read"),
        hints_at_vectors(tree.text(heading)));
  };
  for (const auto& [heading, level] :
       index_levels(tree.at(parts.axes, is_series ? 0 : 1), rows, tree))
    add(heading, level);
  const auto levels = static_cast<std::int64_t>(pairs.size() / 2);
  const Value named = tree.field(index_fields(tree.at(parts.axes, 0), tree), "data");
  if (!is_series && is_backed_by_arrow(named, tree)) add(tree.add_text("the headings"), named);
  const Value headings = is_series ? Value() : wrapped_array(named, tree);
  for (const auto& [place, column] : columns) {
    const Value heading = tree.at(headings, place);
    add(heading.is(Kind::kNone) ? Value::integer(place) : heading, column);
  }
  return Value::integer(levels, Kind::kFrame,
                        tree.add_items(Kind::kFrame, std::move(pairs)).handle);
}

}  // namespace joinscope
