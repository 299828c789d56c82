#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/reader/number_guess.hpp"
#include "core/io/tables/blobs.hpp"
#include "core/io/tables/column_builder.hpp"
#include "core/io/trees/tree_records.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// Something in the tree that has a vector for each of its entries.
struct TreeTable {
  std::string path;
  Value value;
  /// The maps and lists that it stands in, the nearest last.
  std::vector<Value> parents;
  /// 0 where its vectors would be made of one number from each field.
  std::size_t dimension = 0;
};

class TableFinder {
 public:
  explicit TableFinder(Tree& tree) : tree_(tree) {}

  std::vector<TreeTable> find(Value root) {
    search({"", root});
    const auto has_lists = [](const TreeTable& table) { return table.dimension > 0; };
    if (std::ranges::any_of(found_, has_lists)) std::erase_if(found_, std::not_fn(has_lists));
    return std::move(found_);
  }

  /// Of a list's first entries, or of the values of a map's.
  std::vector<Value> first_entries(Value value) {
    std::vector<Value> entries;
    const std::size_t count = value.is_map() ? tree_.items(value).size() / 2 : tree_.size(value);
    for (std::size_t i = 0; i < std::min<std::size_t>(count, 32); ++i) {
      entries.push_back(value.is_map() ? tree_.items(value)[2 * i + 1] : tree_.at(value, i));
    }
    tree_.spend(32 + entries.size());
    return entries;
  }

 private:
  static bool is_scalar(Value value) { return value.kind <= Kind::kBytes; }
  bool is_empty(Value value) {
    return value.is(Kind::kNone) || (value.is(Kind::kList) && tree_.size(value) == 0);
  }

  /// The lengths of a record's vectors, by their fields.
  void vector_fields(Value record, const std::string& path, int depth,
                     std::map<std::string, std::size_t>& fields) {
    const std::span<const Value> items = tree_.items(record);
    const bool is_map = record.is(Kind::kMap);
    if (!is_map && (depth > 0 || !record.is(Kind::kList) || items.size() > 16 ||
                    std::ranges::all_of(items, [&](Value one) { return tree_.size(one) > 0; }))) {
      return;
    }
    tree_.spend(items.size());
    for (std::size_t at = is_map ? 1 : 0; at < items.size() && fields.size() <= 8;
         at += is_map ? 2 : 1) {
      if (is_scalar(items[at])) continue;
      const std::string field =
          path + '.' + (is_map ? tree_.text(items[at - 1]) : std::to_string(at));
      if (const std::size_t length = tree_.vector_length(items[at])) {
        fields[field] = length;
      } else if (depth < 3) {
        vector_fields(items[at], field, depth + 1, fields);
      }
    }
  }

  /// The length of a vector that most of these records have in one field; else 0.
  std::size_t shared_vector(std::span<const Value> records) {
    std::map<std::string, std::size_t> counts;
    std::size_t length = 0;
    for (const Value record : records) {
      std::map<std::string, std::size_t> fields;
      vector_fields(record, "", 0, fields);
      if (fields.size() > 8) return 0;
      for (const auto& [field, size] : fields) {
        if (2 * ++counts[field] > records.size()) length = std::max(length, size);
      }
    }
    return length;
  }

  /// The length of the vectors that these entries are; else 0.
  std::size_t own_vector(std::span<const Value> entries, bool in_map) {
    std::size_t length = 0;
    std::size_t vectors = 0;
    std::size_t scalars = 0;
    for (const Value entry : entries) {
      const std::size_t size = tree_.vector_length(entry);
      if (size == 0 && !is_scalar(entry) && !is_empty(entry)) return 0;
      length = std::max(length, size);
      vectors += size > 0 ? 1 : 0;
      scalars += size == 0 && !is_empty(entry) ? 1 : 0;
    }
    return vectors > (in_map ? 3 : 1) * scalars ? length : 0;
  }

  /// As in {"embeddings": [[1, 2]]}, where a matrix of one row would pass for a named vector.
  bool names_a_matrix(Value map) {
    const std::span<const Value> pairs = tree_.items(map);
    for (std::size_t at = 0; at < std::min<std::size_t>(pairs.size(), 64); at += 2) {
      if (is_among(kVectorHeadings, pairs[at].view()) && !pairs[at + 1].is_number() &&
          tree_.vector_length(tree_.at(pairs[at + 1], 0)) > 0) {
        return true;
      }
    }
    return false;
  }

  std::optional<std::size_t> table_dimension(Value value, std::span<const Value> entries) {
    if (value.is(Kind::kFrame)) {
      std::size_t length = 0;
      for (std::size_t at = 1; at < tree_.items(value).size(); at += 2) {
        length = std::max(length, tree_.vector_length(tree_.at(tree_.items(value)[at], 0)));
      }
      return length;
    }
    if (value.is_map() && names_a_matrix(value)) return std::nullopt;
    if (const std::size_t length = own_vector(entries, value.is_map())) return length;
    if (value.is_map() && entries.size() < 2) return std::nullopt;
    if (const std::size_t length = shared_vector(entries)) return length;
    return std::nullopt;
  }

  /// As in {"embedding_dim": 16, "matrix": "<base64>"}, where all rows lie end to end.
  void shape_flat_matrices(Value map) {
    std::vector<Value>& pairs = tree_.items_to_change(map);
    std::uint64_t dimension = 0;
    for (std::size_t at = 0; at < pairs.size() && pairs.size() <= 64; at += 2) {
      const std::string key = lower_case(pairs[at].view().substr(0, 64));
      if (pairs[at + 1].is(Kind::kInteger) &&
          (key.ends_with("dim") || key.starts_with("dimension")))
        dimension = pairs[at + 1].number;
    }
    for (std::size_t at = 1; at < pairs.size() && dimension > 1 && dimension <= kMaxDimension;
         at += 2) {
      if (!hints_at_vectors(pairs[at - 1].view())) continue;
      tree_.spend(pairs[at].view().size());
      std::string bytes = decoded_base64(pairs[at].view());
      if (!are_usual_numbers(bytes, Scalar::kFloat32)) continue;
      const Scalar scalar = bytes.empty() ? Scalar::kFloat64 : Scalar::kFloat32;
      for (std::size_t i = 0; i < tree_.size(pairs[at]) && tree_.at(pairs[at], i).is_number();
           ++i) {
        tree_.grow(8);
        store_exactly(tree_.at(pairs[at], i).as_real(), scalar, bytes);
      }
      const std::uint64_t rows = bytes.size() / size_of(scalar) / dimension;
      if (rows < 2 || rows * dimension * size_of(scalar) != bytes.size()) continue;
      pairs[at] =
          tree_.add_array(Slice::of_text(std::move(bytes)),
                          {.type = {scalar}, .axes = {rows, dimension}, .strides = {dimension, 1}});
    }
  }

  void search(const TreeTable& place) {
    const Value value = place.value;
    if (value.is(Kind::kMap)) shape_flat_matrices(value);
    const std::vector<Value> entries = first_entries(value);
    if (entries.empty() || value.is(Kind::kRow)) return;
    if (found_.size() > 100'000) throw Error("it holds more matrices than the limit of 100,000");
    if (const auto dimension = table_dimension(value, entries)) {
      found_.push_back(place);
      found_.back().dimension = *dimension;
      return;
    }
    const auto has_numbers = [&](Value record) {
      return record.is_map() && std::ranges::any_of(first_entries(record), &Value::is_number);
    };
    if (value.is(Kind::kList) && std::ranges::all_of(entries, has_numbers)) found_.push_back(place);
    if (place.parents.size() == 8) return;
    const std::span<const Value> items = tree_.items(value);
    const std::size_t step = value.is_map() ? 2 : 1;
    tree_.spend(items.size());
    for (std::size_t at = step - 1; at < items.size(); at += step) {
      if (is_scalar(items[at]) || items[at].is(Kind::kRow) || items[at].is(Kind::kObject)) continue;
      const std::string key = value.is_map() ? tree_.text(items[at - 1]) : std::to_string(at);
      TreeTable inner{place.path + (place.path.empty() ? "" : ".") + key.substr(0, 256), items[at],
                      place.parents};
      inner.parents.push_back(value);
      tree_.spend(256 + inner.path.size());
      search(inner);
    }
  }

  Tree& tree_;
  std::vector<TreeTable> found_;
};

/// Lists of the table's length that stand beside it, and maps with its keys: its texts and ids.
void add_neighbours(Tree& tree, const TreeTable& table, Value keys,
                    std::vector<TreeColumn>& columns) {
  const std::size_t own = columns.size();
  const std::size_t rows = tree.size(columns.front().cells);
  for (auto parent = table.parents.rbegin();
       parent != table.parents.rend() && columns.size() == own; ++parent) {
    const std::span<const Value> items = tree.items(*parent);
    const std::size_t step = parent->is_map() ? 2 : 1;
    for (std::size_t at = step - 1; at < items.size() && items.size() <= 128; at += step) {
      Value cells = items[at];
      if (cells.is_map() && tree.size(keys) > 0 &&
          !tree.field(cells, tree.text(tree.at(keys, 0))).is(Kind::kNone)) {
        cells = values_by_key(tree, cells, keys);
      }
      const bool is_itself =
          items[at].kind == table.value.kind && items[at].handle == table.value.handle;
      if (is_itself || tree.size(cells) != rows || tree.vector_length(tree.at(cells, 0)) > 0)
        continue;
      columns.push_back({parent->is_map() ? tree.text(items[at - 1]) : std::to_string(at), cells});
    }
    // Further out, a list of the same length would belong to something else.
    if (items.size() > step) break;
  }
}

/// Names whatever else stands around the table.
void note_the_rest(Tree& tree, const TreeTable& table, std::span<const TreeColumn> columns,
                   const Reading& reading) {
  const std::size_t rows = std::max<std::size_t>(tree.size(columns.front().cells), 1);
  std::string path;
  for (std::size_t depth = 0; depth < table.parents.size(); ++depth) {
    const Value parent = table.parents[depth];
    const Value next = depth + 1 < table.parents.size() ? table.parents[depth + 1] : table.value;
    const std::span<const Value> items = tree.items(parent);
    const std::size_t step = parent.is_map() ? 2 : 1;
    const std::string above = path;
    for (std::size_t at = step - 1; at < std::min(items.size(), 2000UL); at += step) {
      const Value item = items[at];
      const std::string key = parent.is_map() ? tree.text(items[at - 1]) : std::to_string(at);
      if (item.kind == next.kind && item.handle == next.handle) {
        path += key.substr(0, 256) + '.';
      } else if (!item.is(Kind::kNone) &&
                 std::ranges::count(columns, key, &TreeColumn::heading) == 0 &&
                 std::ranges::count(reading.facts.left_out, above + key, &LeftOut::name) == 0) {
        tree.spend(item.view().size());
        const std::size_t numbers = item.is(Kind::kBytes)
                                        ? tree.bytes(item).size() / 4
                                        : tree.vector_length(item) + numbers_in_text(item.view());
        // Only where single numbers would stand in for the vectors.
        reading.leave_out(above + key, kNoEntryForEachRow,
                          table.dimension == 0 ? numbers / rows : 0);
      }
    }
  }
}

/// The model's name may stand among the vectors of a map.
Value without_remarks(Tree& tree, Value map, Reading& reading) {
  const std::span<const Value> pairs = tree.items(map);
  const auto is_remark = [](Value value) {
    return value.kind > Kind::kNone && value.kind <= Kind::kBytes;
  };
  std::vector<std::string> remarks;
  for (std::size_t at = 0; at < pairs.size(); at += 2) {
    if (is_remark(pairs[at + 1])) remarks.push_back(to_utf8(tree.text(pairs[at])));
  }
  if (remarks.empty()) return map;
  for (const std::string& remark : remarks) reading.leave_out(remark, "it is no vector");
  reading.facts.warnings.push_back("left out, as they hold no vectors: " + listed(remarks));
  std::vector<Value> rest;
  for (std::size_t at = 0; at < pairs.size(); at += 2) {
    if (!is_remark(pairs[at + 1])) rest.insert(rest.end(), {pairs[at], pairs[at + 1]});
  }
  return tree.add_items(Kind::kMap, std::move(rest));
}

std::vector<TreeColumn> columns_of(Tree& tree, const TreeTable& table, Reading& reading) {
  std::vector<TreeColumn> columns;
  Value keys;
  if (table.value.is(Kind::kFrame)) {
    const std::span<const Value> pairs = tree.items(table.value);
    for (std::size_t at = 0; at < pairs.size(); at += 2) {
      columns.push_back(
          {tree.text(pairs[at]), pairs[at + 1], std::cmp_less(at / 2, table.value.number)});
    }
    note_the_rest(tree, table, columns, reading);
    return columns;
  }
  if (table.value.is_map()) {
    const Value map = without_remarks(tree, table.value, reading);
    keys = side_of_map(tree, map, 0);
    columns = {{"", side_of_map(tree, map, 1)}, {"key", keys}};
  } else {
    columns = {{"", table.value}};
  }
  if (table.dimension > 0) add_neighbours(tree, table, keys, columns);
  note_the_rest(tree, table, columns, reading);
  return columns;
}

bool can_stack(std::span<const TreeTable> tables) {
  return tables.size() > 1 && std::ranges::all_of(tables, [&](const TreeTable& table) {
           return table.dimension > 0 && table.dimension == tables.front().dimension &&
                  !table.value.is_map();
         });
}

/// All rows, each labelled with the path of its table.
std::vector<TreeColumn> stacked_columns(Tree& tree, std::span<const TreeTable> tables) {
  std::vector<Value> rows;
  std::vector<Value> paths;
  for (const TreeTable& table : tables) {
    const Value path = tree.add_text(table.path);
    for (std::size_t row = 0; row < tree.size(table.value); ++row) {
      tree.grow(4 * sizeof(Value));
      rows.push_back(tree.at(table.value, row));
      paths.push_back(path);
    }
  }
  const bool bare = tree.vector_length(rows.front()) > 0;
  const Value labels = tree.add_items(Kind::kList, std::move(paths));
  std::vector<TreeColumn> columns{{"", tree.add_items(Kind::kList, std::move(rows))},
                                  {"label", labels}};
  if (bare) columns.push_back({"name", labels});
  return columns;
}

/// Where the file leaves little doubt which of several tables is meant.
std::string likely_table(std::span<const TreeTable> tables, FileFacts& facts) {
  std::vector<std::string> headed;
  for (const TreeTable& table : tables) {
    if (table.path == "train") return {};
    if (is_among(kVectorHeadings, last_part(lower_case(table.path)))) headed.push_back(table.path);
  }
  if (tables.size() > 1 && headed.size() == 1) {
    facts.warnings.push_back(fmt::format("of its {} matrices, {} was read; FILE:NAME picks another",
                                         tables.size(), quoted_text(headed.front())));
    return headed.front();
  }
  if (tables.size() <= 4 || !can_stack(tables)) return {};
  facts.warnings.push_back(fmt::format(
      "its {} groups of vectors were stacked, with each group's name as the label", tables.size()));
  return "*";
}

std::vector<TreeColumn> chosen_columns(Tree& tree, Value root, Reading& reading) {
  const std::vector<TreeTable> tables = TableFinder(tree).find(root);
  if (tables.empty()) {
    // One vector, or one record.
    const auto is_numeric = [&](Value value) {
      return value.is_number() || tree.vector_length(value) > 0;
    };
    if (root.is(Kind::kList) && tree.size(root) == 0) refuse_empty();
    if (!std::ranges::any_of(TableFinder(tree).first_entries(root), is_numeric)) {
      throw Error("it holds no vectors: no matrix, and no lists of numbers");
    }
    return {{"", tree.add_items(Kind::kList, {root})}};
  }
  if (tables.size() == 1 && tables.front().parents.empty())
    return columns_of(tree, tables.front(), reading);
  std::vector<std::string> paths;
  paths.reserve(tables.size() + 1);
  for (const TreeTable& table : tables) paths.push_back(table.path);
  if (can_stack(tables)) paths.emplace_back("*");
  if (reading.array.empty()) reading.array = likely_table(tables, reading.facts);
  const std::string path = choose_array(reading, std::move(paths));
  const auto table = std::ranges::find(tables, path, &TreeTable::path);
  return table == tables.end() ? stacked_columns(tree, tables) : columns_of(tree, *table, reading);
}

}  // namespace

VectorSet read_tree(Tree& tree, Value root, Reading& reading) {
  TreeRecords records(tree, chosen_columns(tree, root, reading));
  return read_records(records, TableUse::kRecords, reading);
}

}  // namespace joinscope
