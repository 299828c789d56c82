#include "core/io/tables/json_lines.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "core/io/bytes/json.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/tables/base64_vector.hpp"
#include "core/io/tables/table_builder.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

using JsonFields = std::vector<std::pair<std::string, std::string>>;

/// A line with its flat arrays left empty. They are nearly all of its bytes, and parse many times
/// faster as the cells of a table.
struct HollowedLine {
  std::string json;
  std::vector<std::string_view> arrays;
};

HollowedLine hollowed(std::string_view line) {
  const auto ends_flat_array = [](char c) { return c == ']' || c == '[' || c == '{' || c == '"'; };
  HollowedLine result;
  bool in_string = false;
  const auto replace = [&](std::size_t length, std::string_view with) {
    result.json += with;
    line.remove_prefix(length);
  };
  while (!line.empty()) {
    const bool opens = !in_string && line[0] == '[';
    const auto* end =
        opens ? std::find_if(line.begin() + 1, line.end(), ends_flat_array) : line.end();
    if (end != line.end() && *end == ']') {
      replace(result.arrays.emplace_back(line.begin(), end + 1).size(), "[]");
    } else if (!in_string && line.starts_with("NaN")) {
      replace(3, "\"NaN\"");  // Python writes these two, and they should be refused by name
    } else if (!in_string && (line.starts_with("Infinity") || line.starts_with("-Infinity"))) {
      replace(line.find('y') + 1, "\"Infinity\"");
    } else {
      if (line[0] == '"') in_string = !in_string;
      const std::string_view letters = line.substr(0, in_string && line[0] == '\\' ? 2 : 1);
      replace(letters.size(), letters);
    }
  }
  return result;
}

/// Gathers a line's scalars with their paths, in the order in which they are written.
class FieldCollector : public nlohmann::json_sax<nlohmann::json> {
 public:
  explicit FieldCollector(std::span<const std::string_view> arrays) : arrays_(arrays) {}

  JsonFields fields;

  bool null() override { return add(""); }
  bool boolean(bool value) override { return add(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return add(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return add(std::to_string(value)); }
  bool number_float(number_float_t value, const string_t& /*text*/) override {
    return add(fmt::to_string(value));
  }
  bool string(string_t& value) override {
    if (levels_.empty()) return add(std::move(value));
    const std::vector<double> vector = base64_vector(levels_.back().key, value);
    return add(vector.empty() ? std::move(value) : fmt::format("[{}]", fmt::join(vector, ",")));
  }
  bool binary(binary_t& /*value*/) override { return true; }
  bool start_object(std::size_t /*size*/) override { return enter(std::nullopt); }
  bool start_array(std::size_t /*size*/) override { return enter(0); }
  bool end_object() override { return leave(); }
  bool end_array() override {
    const bool was_flat = levels_.back().element == 0U && !arrays_.empty();
    leave();
    if (!was_flat) return true;
    keep(std::string(arrays_.front()));
    arrays_ = arrays_.subspan(1);
    return true;
  }
  bool key(string_t& name) override {
    levels_.back().key = name.substr(0, 256);
    return true;
  }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& /*failure*/) override {
    return false;
  }

 private:
  struct Level {
    std::string key;
    /// In an array, the next element's number.
    std::optional<std::size_t> element;
  };

  void count_element() {
    if (levels_.empty() || !levels_.back().element) return;
    levels_.back().key = std::to_string((*levels_.back().element)++);
  }
  bool enter(std::optional<std::size_t> element) {
    count_element();
    levels_.push_back({"", element});
    return true;
  }
  bool leave() {
    levels_.pop_back();
    return true;
  }
  bool add(std::string value) {
    count_element();
    keep(std::move(value));
    return true;
  }
  void keep(std::string value) {
    if (fields.size() > 2 * kMaxDimension) {
      throw Error("it has more fields than the limit of 65,536 dimensions");
    }
    std::string path = levels_.empty() ? "value" : "";
    for (const Level& level : levels_) path.append(path.empty() ? "" : ".").append(level.key);
    fields.emplace_back(path.substr(0, 1024), std::move(value));
  }

  std::span<const std::string_view> arrays_;
  std::vector<Level> levels_;
};

bool holds_no_row(std::string_view line) {
  line = trimmed(line);
  return line.empty() || line.starts_with('#') || line.starts_with("//");
}

JsonFields parse_json_line(std::string_view line, std::size_t number) {
  return naming(fmt::format("line {}", number), [&] {
    const HollowedLine hollow = hollowed(line);
    check_json_depth(hollow.json);
    FieldCollector collector(hollow.arrays);
    const bool valid = nlohmann::json::sax_parse(hollow.json, &collector);
    const std::string_view inside = trimmed(trimmed(line).substr(1));
    const bool is_list =
        trimmed(line)[0] == '[' && (inside.starts_with('[') || inside.starts_with('{'));
    if (valid && (!is_list || collector.fields.size() == 1)) return std::move(collector.fields);
    throw Error(fmt::format(
        "{}. JSON Lines has one row on each line; if the file is one JSON value, say --format json",
        valid ? "it holds a list of rows" : "it is not valid JSON, or cut short"));
  });
}

using ColumnNumbers = std::unordered_map<std::string, std::size_t>;

TextRow row_of_fields(JsonFields&& fields, const ColumnNumbers& columns) {
  TextRow row(columns.size());
  for (auto& [path, value] : fields) {
    const auto column = columns.find(path);
    if (column != columns.end()) row[column->second] = std::move(value);
  }
  return row;
}

ColumnNumbers numbers_of(const TextRow& headings) {
  ColumnNumbers columns;
  for (const std::string& heading : headings) columns.emplace(heading, columns.size());
  return columns;
}

}  // namespace

JsonTable::JsonTable(Reading& reading) : lines_(reading), most_rows_(reading.most_rows) {
  std::vector<JsonFields> first;
  ColumnNumbers columns;
  std::size_t number = 0;
  for (const std::string& line : lines_.look_ahead()) {
    ++number;
    if (holds_no_row(line)) continue;
    for (const auto& field : first.emplace_back(parse_json_line(line, number))) {
      if (columns.emplace(field.first, columns.size()).second) {
        sample_.headings.push_back(field.first);
      }
    }
    if (first.size() * columns.size() > 8 * kMaxDimension) break;
  }
  if (columns.empty()) throw Error("it is empty: it holds no vectors");
  sample_.width = columns.size();
  for (JsonFields& fields : first) {
    sample_.rows.push_back(row_of_fields(std::move(fields), columns));
  }
}

void JsonTable::for_each_row(const std::function<void(const CellTexts&, std::size_t)>& take) {
  const ColumnNumbers columns = numbers_of(sample_.headings);
  std::size_t rows = 0;
  while (const auto line = lines_.next()) {
    if (holds_no_row(*line)) continue;
    if (rows++ == most_rows_) break;
    const TextRow row = row_of_fields(parse_json_line(*line, lines_.number()), columns);
    take({row.begin(), row.end()}, lines_.number());
  }
}

Contents read_json_lines(Reading& reading) {
  JsonTable rows(reading);
  TableBuilder table(rows.sample(), '.', reading);
  rows.for_each_row([&](const CellTexts& cells, std::size_t line) { table.add(cells, line); });
  return {table.finish()};
}

}  // namespace joinscope
