#include "core/io/trees/tree_records.hpp"

#include <algorithm>

#include "core/io/bytes/text.hpp"
#include "core/io/trees/python_objects.hpp"

namespace joinscope {
namespace {

/// What JSON has no form for becomes null.
std::string json_of_value(Tree& tree, Value value, int depth) {
  if (value.is(Kind::kText)) return json_string(tree.text(value));
  const bool is_list = value.is(Kind::kList) || tree.size(value) > 0;
  if ((!is_list && !value.is_map()) || depth == 16) {
    const std::string text = tree.text(value);
    const bool is_plain =
        value.is(Kind::kBool) || (value.is_number() && text.find('n') == text.npos);
    return is_plain ? text : "null";
  }
  std::string json = is_list ? "[" : "{";
  for (std::size_t at = 0; at < (is_list ? tree.size(value) : tree.items(value).size()); ++at) {
    tree.spend(16);
    tree.grow(16);
    if (at > 0) json += is_list || at % 2 == 0 ? ',' : ':';
    const Value item = is_list ? tree.at(value, at) : tree.items(value)[at];
    json += is_list || at % 2 == 1 ? json_of_value(tree, item, depth + 1)
                                   : json_string(tree.text(item));
  }
  return json + (is_list ? ']' : '}');
}

}  // namespace

TreeRecords::TreeRecords(Tree& tree, std::vector<TreeColumn> columns, std::string bare)
    : tree_(tree), columns_(std::move(columns)), bare_(std::move(bare)) {
  rows = tree.size(columns_.front().cells);
  MatrixShape{rows, 1}.check();
  for (const TreeColumn& column : columns_) fields_.push_back({.heading = column.heading});
}

bool TreeRecords::opens(Value value, std::size_t field) {
  if (value.is(Kind::kMap)) return true;
  const std::size_t size = tree_.size(value);
  if (!value.is(Kind::kList) || size == 0 || size > 16 || tree_.vector_length(value) > 0)
    return false;
  const bool is_row =
      field < columns_.size() && (fields_[field].heading.empty() || value.number == kTupleMark);
  return is_row || (size <= longest_opened_ && tree_.items(value).front().is_map());
}

std::size_t TreeRecords::inner_field(std::size_t field, const std::string& key,
                                     std::size_t usual_place) {
  Field& outer = fields_[field];
  if (usual_place < outer.inner.size() && fields_[outer.inner[usual_place]].key == key)
    return outer.inner[usual_place];
  const auto [found, is_new] = outer.by_key.try_emplace(key, fields_.size());
  if (!is_new) return found->second;
  if (fields_.size() > 2 * kMaxDimension)
    throw Error("it has more fields than the limit of 65,536 dimensions");
  outer.inner.push_back(fields_.size());
  const std::string heading =
      outer.heading + (outer.heading.empty() ? "" : ".") + key.substr(0, 256);
  tree_.grow(sizeof(Field) + heading.size() + 2 * key.size());
  fields_.push_back({key, heading});
  return fields_.size() - 1;
}

void TreeRecords::spread(Value value, std::size_t field, int depth) {
  // A record that is missing has no fields, and a field that is always null is still a column.
  if (value.is(Kind::kNone) && (fields_[field].heading.empty() || !fields_[field].inner.empty()))
    return;
  if (depth < 8 && opens(value, field)) {
    const std::span<const Value> items = tree_.items(value);
    tree_.spend(items.size_bytes());
    const std::size_t step = value.is_map() ? 2 : 1;
    for (std::size_t at = step - 1; at < items.size(); at += step) {
      const std::string key = value.is_map() ? tree_.text(items[at - 1]) : std::to_string(at);
      spread(items[at], inner_field(field, key, at / step), depth + 1);
    }
    return;
  }
  Field& own = fields_[field];
  if (!own.place) {
    own.place = headings.size();
    if (field < columns_.size() && columns_[field].is_index) index_columns.push_back(*own.place);
    headings.push_back(own.heading.empty() ? bare_ : own.heading);
    row_.emplace_back();
  }
  row_[*own.place] = value;
}

bool TreeRecords::next() {
  if (next_row_ >= tree_.size(columns_.front().cells)) return false;
  tree_.spend(row_.size());
  std::ranges::fill(row_, Value());
  for (std::size_t column = 0; column < columns_.size(); ++column)
    spread(tree_.at(columns_[column].cells, next_row_), column, 0);
  ++next_row_;
  return true;
}

TableCell TreeRecords::cell(std::size_t column) {
  const Value value = row_[column];
  if (value.is(Kind::kNone) || (value.is(Kind::kName) && last_part(value.view()) == "NA") ||
      class_of(value, tree_).ends_with("nat_unpickle"))
    return TableCell::no_number();
  if (value.is_number()) return TableCell::of_number(tree_.text(value), value.is(Kind::kInteger));
  if (tree_.vector_length(value) > 0) return {CellForm::kVector};
  if (value.is(Kind::kList) || value.is_map() || tree_.size(value) > 0) {
    return {CellForm::kTyped, json_of_value(tree_, value, 0),
            value.is_map() ? ColumnType::kText : ColumnType::kList};
  }
  std::string text = tree_.text(value);
  // Only the flags of an array can be coordinates.
  if (value.is(Kind::kBool) && value.handle == kFromArray)
    return {CellForm::kTyped, text, ColumnType::kBool};
  if (value.is(Kind::kBool)) return TableCell::spelled(text);
  if (value.is(Kind::kText) || !text.empty()) return TableCell::of_text(std::move(text));
  if (value.is(Kind::kBytes)) return TableCell::of_bytes(tree_.bytes(value).size());
  return {CellForm::kUnread, "Python objects of the class " + quoted_text(class_of(value, tree_))};
}

std::optional<double> TreeRecords::number(std::size_t column) {
  const Value value = row_[column];
  const bool is_flag = value.is(Kind::kBool) && value.handle == kFromArray;
  return value.is_number() || is_flag ? std::optional(value.as_real()) : std::nullopt;
}

std::optional<Matrix> TreeRecords::whole_column(std::size_t column) {
  const Value first = next() ? row_[column] : Value();
  bool in_order =
      first.is(Kind::kRow) && first.number == 0 && tree_.rows_like(first).rows() == rows;
  while (in_order && next()) {
    const Value value = row_[column];
    in_order = value.is(Kind::kRow) && value.handle == first.handle &&
               std::cmp_equal(value.number + 1, next_row_);
  }
  rewind();
  return in_order ? std::optional(tree_.rows_like(first)) : std::nullopt;
}

Value values_by_key(Tree& tree, Value map, Value keys) {
  const std::span<const Value> pairs = map.is_map() ? tree.items(map) : std::span<const Value>();
  std::unordered_map<std::string, Value> by_key;
  std::vector<Value> values(tree.size(keys));
  for (std::size_t row = 0; row < values.size(); ++row) {
    const std::string key = tree.text(tree.at(keys, row));
    // Mostly both were written in one order.
    if (2 * row < pairs.size() && tree.text(pairs[2 * row]) == key) {
      values[row] = pairs[2 * row + 1];
      continue;
    }
    for (std::size_t at = by_key.empty() ? 0 : pairs.size(); at < pairs.size(); at += 2) {
      tree.grow(100);
      by_key[tree.text(pairs[at])] = pairs[at + 1];
    }
    if (const auto found = by_key.find(key); found != by_key.end()) values[row] = found->second;
  }
  return tree.add_items(Kind::kList, std::move(values));
}

Value side_of_map(Tree& tree, Value map, std::size_t side) {
  const std::span<const Value> pairs = map.is_map() ? tree.items(map) : std::span<const Value>();
  tree.spend(pairs.size_bytes());
  std::vector<Value> values(pairs.size() / 2);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = pairs[2 * i + side];
  return tree.add_items(Kind::kList, std::move(values));
}

}  // namespace joinscope
