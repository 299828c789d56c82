#include "core/io/trees/tree_records.hpp"

#include <unordered_map>

#include "core/support/error.hpp"

namespace joinscope {

TreeRecords::TreeRecords(Tree& tree, std::vector<TreeColumn> columns)
    : tree_(tree), columns_(std::move(columns)), rows_(tree.size(columns_.front().cells)) {
  MatrixShape{rows_, 1}.check();
  for (std::size_t column = 0; column < columns_.size(); ++column) {
    const std::size_t sampled = std::min<std::size_t>(rows_, fields_.size() < 1000 ? 300 : 1);
    for (std::size_t row = 0; row < sampled; ++row) {
      add_fields(tree.at(columns_[column].cells, row), {columns_[column].heading, column});
    }
  }
  if (fields_.empty()) throw Error("it is empty: it holds no vectors");
}

void TreeRecords::add_fields(Value cell, const Field& field) {
  tree_.spend(field.heading.size() + 16);
  const bool is_tuple = cell.is(Kind::kList) && field.path.empty() && tree_.size(cell) <= 16;
  if (tree_.vector_length(cell) == 0 && (cell.is(Kind::kMap) || is_tuple)) {
    if (field.path.size() == 4) return;
    const std::span<const Value> items = tree_.items(cell);
    for (std::size_t at = 0; at < items.size(); at += is_tuple ? 1 : 2) {
      Field inner = field;
      const std::string key = is_tuple ? std::to_string(at) : tree_.text(items[at]);
      inner.heading += (field.heading.empty() ? "" : ".") + key.substr(0, 256);
      inner.path.push_back({key, at});
      add_fields(items[is_tuple ? at : at + 1], inner);
    }
    return;
  }
  if (cell.is(Kind::kNone) || !known_.emplace(field.column, field.heading).second) return;
  if (fields_.size() > 2 * kMaxDimension) {
    throw Error("it has more fields than the limit of 65,536 dimensions");
  }
  fields_.push_back(field);
}

TextRow TreeRecords::headings() const {
  TextRow headings;
  for (const Field& field : fields_)
    headings.push_back(field.heading.empty() ? "vector" : field.heading);
  return headings;
}

Value TreeRecords::cell(std::size_t field, std::size_t row) {
  Value value = tree_.at(columns_[fields_[field].column].cells, row);
  for (Step& step : fields_[field].path) {
    value =
        value.is_map() ? tree_.field(value, step.key, &step.place) : tree_.at(value, step.place);
  }
  return value;
}

std::string TreeRecords::text(std::size_t column) {
  const Value value = cell(column, next_row_ - 1);
  return tree_.vector_length(value) > 0 ? std::string(kVectorCell) : tree_.text(value);
}

std::optional<double> TreeRecords::number(std::size_t column) {
  const Value value = cell(column, next_row_ - 1);
  return value.is_number() ? value.as_real() : parse_number(tree_.text(value), '.');
}

std::optional<StoredNumbers> TreeRecords::vector(std::size_t column) {
  const Value value = cell(column, next_row_ - 1);
  return tree_.vector_length(value) > 0 ? std::optional(tree_.vector(value)) : std::nullopt;
}

std::optional<VectorSet> TreeRecords::whole_column(std::size_t column) {
  const Value first = cell(column, 0);
  if (!first.is(Kind::kRow) || tree_.rows_like(first).rows() != rows_) return std::nullopt;
  for (std::size_t row = 0; row < rows_; ++row) {
    const Value value = cell(column, row);
    if (!value.is(Kind::kRow) || value.handle != first.handle ||
        std::cmp_not_equal(value.number, row)) {
      return std::nullopt;
    }
  }
  return tree_.rows_like(first);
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
