#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/io/parquet/footer.hpp"
#include "core/io/tables/blobs.hpp"
#include "core/io/trees/json_tree.hpp"

namespace joinscope {
namespace {

/// Just enough of FlatBuffers for Arrow's schema. A place outside the bytes reads as 0.
struct FlatBuffer {
  std::string bytes;

  template <class T>
  [[nodiscard]] T at(std::size_t place) const {
    T value = 0;
    if (place < bytes.size() && sizeof value <= bytes.size() - place)
      std::memcpy(&value, &bytes[place], sizeof value);
    return value;
  }
  /// Where a field of a table stands, or 0 if it has its default.
  [[nodiscard]] std::size_t field(std::size_t table, std::size_t number) const {
    const std::size_t list = table - at<std::int32_t>(table);
    const std::size_t entry = 4 + 2 * number;
    const std::size_t offset =
        entry < at<std::uint16_t>(list) ? at<std::uint16_t>(list + entry) : 0;
    return offset == 0 ? 0 : table + offset;
  }
  [[nodiscard]] std::size_t follow(std::size_t place) const {
    return place + at<std::uint32_t>(place);
  }
};

ParquetColumn* column_headed(ParquetFooter& footer, std::string_view heading) {
  const auto found = std::ranges::find(footer.columns, heading, &ParquetColumn::heading);
  return found == footer.columns.end() ? nullptr : &*found;
}

}  // namespace

void note_arrow_schema(std::string_view base64, ParquetFooter& footer) {
  constexpr int kDuration = 18;
  constexpr std::array<std::string_view, 4> kUnits{"s", "ms", "us", "ns"};
  const FlatBuffer buffer{decoded_base64(base64)};
  const std::size_t message = buffer.follow(buffer.at<std::int32_t>(0) == -1 ? 8 : 4);
  const std::size_t fields =
      buffer.follow(buffer.field(buffer.follow(buffer.field(message, 2)), 1));
  const std::size_t count =
      std::min<std::size_t>(buffer.at<std::uint32_t>(fields), footer.columns.size());
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t field = buffer.follow(fields + 4 + 4 * i);
    const std::size_t name = buffer.follow(buffer.field(field, 0));
    if (buffer.at<std::uint8_t>(buffer.field(field, 2)) != kDuration ||
        name + 4 > buffer.bytes.size())
      continue;
    ParquetColumn* column = column_headed(
        footer, std::string_view(buffer.bytes).substr(name + 4, buffer.at<std::uint32_t>(name)));
    if (column == nullptr || column->type != PhysicalType::kInt64) continue;
    const std::size_t unit = buffer.field(buffer.follow(buffer.field(field, 3)), 0);
    column->scalar.reset();
    column->time = ParquetTime::kDuration;
    column->time_unit = kUnits.at(unit == 0 ? 1 : buffer.at<std::uint16_t>(unit) % kUnits.size());
  }
}

void note_pandas_index(std::string_view json, ParquetFooter& footer) {
  Tree tree;
  Value levels;
  try {
    levels = tree.field(parse_json_text(json, tree), "index_columns");
  } catch (const MalformedJson&) {
    return;
  }
  for (const Value level : tree.items(levels).first(std::min(tree.items(levels).size(), 64UL))) {
    if (ParquetColumn* column = column_headed(footer, level.view())) column->is_index = true;
    const Value start = tree.field(level, "start");
    const Value step = tree.field(level, "step");
    const Value stop = tree.field(level, "stop");
    if (!start.is(Kind::kInteger) || !step.is(Kind::kInteger) || !stop.is(Kind::kInteger)) continue;
    // A program that filters the rows may leave pandas' note as it was.
    const double rows = std::ceil((stop.as_real() - start.as_real()) / step.as_real());
    if (rows != static_cast<double>(footer.rows)) continue;
    const std::string name = tree.text(tree.field(level, "name"));
    footer.range = {name.empty() ? "index" : name, start.number, step.number};
  }
}

}  // namespace joinscope
