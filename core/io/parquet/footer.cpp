#include "core/io/parquet/footer.hpp"

#include <algorithm>
#include <array>

#include "core/io/parquet/thrift.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

struct SchemaElement {
  ParquetColumn column;
  std::int64_t repetition = 0;
  std::uint64_t children = 0;
  std::int64_t converted = -1;
  int logical = 0;
  bool is_unsigned = false;
  bool is_utc = false;
};

constexpr int kDateType = 6;
constexpr int kClockType = 7;
constexpr int kTimestampType = 8;

[[noreturn]] void refuse_schema() {
  throw Error("it is damaged: its Parquet schema does not fit its columns");
}

void read_logical_type(ThriftReader& thrift, SchemaElement& element) {
  constexpr int kInteger = 10;
  thrift.fields([&](int kind) {
    element.logical = kind;
    if (kind != kInteger && kind != kClockType && kind != kTimestampType) return;
    thrift.fields([&](int field) {
      if (kind == kInteger && field == 2) element.is_unsigned = !thrift.flag();
      if (kind != kInteger && field == 1) element.is_utc = thrift.flag();
      if (kind != kInteger && field == 2)
        thrift.fields([&](int unit) {
          element.column.time_unit = unit == 1 ? "ms" : unit == 2 ? "us" : "ns";
        });
    });
  });
}

/// Dates and times are stored as integers, and are no coordinates. Older files have only the
/// converted types 6 to 10: a date, and then times and timestamps in two units each.
void settle_time(SchemaElement& element) {
  ParquetColumn& column = element.column;
  const std::int64_t converted = element.converted;
  if (column.type == PhysicalType::kInt96) {
    column.time = ParquetTime::kLocal;
    column.time_unit = "ns";
  }
  if (column.type != PhysicalType::kInt32 && column.type != PhysicalType::kInt64) return;
  if (element.logical == kDateType || converted == kDateType) {
    column.time = ParquetTime::kLocal;
    column.time_unit = "D";
  } else if (element.logical == kClockType || converted == 7 || converted == 8) {
    column.time = ParquetTime::kClock;
  } else if (element.logical == kTimestampType || converted == 9 || converted == 10) {
    column.time = element.is_utc ? ParquetTime::kUtc : ParquetTime::kLocal;
  }
  if (column.time_unit.empty()) column.time_unit = converted % 2 == 1 ? "ms" : "us";
}

void settle_type(SchemaElement& element, std::int64_t scale) {
  constexpr int kDecimal = 5;
  constexpr int kUuid = 14;
  constexpr int kHalf = 15;
  constexpr std::array<std::size_t, 7> kWidths{1, 4, 8, 12, 4, 8, 0};
  ParquetColumn& column = element.column;
  if (column.type != PhysicalType::kFixedBytes)
    column.width = kWidths.at(static_cast<std::size_t>(column.type));
  const bool is_unsigned =
      element.is_unsigned || (element.converted >= 11 && element.converted <= 14);
  settle_time(element);
  const bool is_time = column.time != ParquetTime::kNone;
  column.is_text = element.converted == 0 || element.logical == 1;
  if (column.type == PhysicalType::kBool) {
    column.scalar = Scalar::kUint8;
  } else if (element.converted == kDecimal || element.logical == kDecimal) {
    column.scale = static_cast<int>(std::clamp<std::int64_t>(scale, 0, 80));
  } else if (column.type == PhysicalType::kInt32 && !is_time) {
    column.scalar = is_unsigned ? Scalar::kUint32 : Scalar::kInt32;
  } else if (column.type == PhysicalType::kInt64 && !is_time) {
    column.scalar = is_unsigned ? Scalar::kUint64 : Scalar::kInt64;
  } else if (column.type == PhysicalType::kFloat || column.type == PhysicalType::kDouble) {
    column.scalar = column.width == 4 ? Scalar::kFloat32 : Scalar::kFloat64;
  } else if (element.logical == kHalf && column.width == 2) {
    column.scalar = Scalar::kFloat16;
  }
  column.is_uuid = element.logical == kUuid && column.width == 16;
}

SchemaElement read_schema_element(ThriftReader& thrift) {
  SchemaElement element;
  std::int64_t scale = 0;
  thrift.fields([&](int field) {
    if (field == 1) element.column.type = static_cast<PhysicalType>(std::min(thrift.size(), 7UL));
    if (field == 2) element.column.width = std::min<std::size_t>(thrift.size(), INT32_MAX);
    if (field == 3) element.repetition = thrift.integer();
    if (field == 4) element.column.heading = thrift.text().substr(0, 256);
    if (field == 5) element.children = thrift.size();
    if (field == 6) element.converted = thrift.integer();
    if (field == 7) scale = thrift.integer();
    if (field == 10) read_logical_type(thrift, element);
  });
  settle_type(element, scale);
  return element;
}

/// Turns the schema, which lists a tree from the top down, into its leaves.
class SchemaWalker {
 public:
  explicit SchemaWalker(std::vector<ParquetColumn>& columns) : columns_(columns) {}

  void add(SchemaElement element) {
    constexpr int kRequired = 0;
    constexpr int kRepeated = 2;
    constexpr int kListType = 3;
    if (!std::exchange(has_root_, true))
      return groups_.push_back({{}, element.children, element.children});
    while (!groups_.empty() && groups_.back().children_left == 0) groups_.pop_back();
    if (groups_.empty() || groups_.size() > 64) refuse_schema();
    --groups_.back().children_left;
    const Group parent = groups_.back();
    ParquetColumn& column = element.column;
    const bool repeated = element.repetition == kRepeated;
    column.lists = parent.path.lists + (repeated ? 1 : 0);
    column.defined_level = parent.path.defined_level + (element.repetition != kRequired ? 1 : 0);
    column.element_level = repeated ? column.defined_level : parent.path.element_level;
    const std::string& above = parent.path.heading;
    column.heading =
        parent.hides_child ? above : above + (above.empty() ? "" : ".") + column.heading;
    column.is_field =
        !repeated && (parent.path.is_field || (column.lists > 0 && parent.children > 1));
    if (element.children == 0) {
      if (columns_.size() > 2 * kMaxDimension)
        throw Error("it has more columns than the limit of 65,536 dimensions");
      return columns_.push_back(std::move(column));
    }
    // A list is written as NAME.list.element.
    const bool is_list = element.converted == kListType || element.logical == kListType;
    groups_.push_back({column, element.children, element.children,
                       is_list || (parent.hides_child && repeated && element.children == 1)});
  }

 private:
  struct Group {
    ParquetColumn path;
    std::uint64_t children = 0;
    std::uint64_t children_left = 0;
    bool hides_child = false;
  };

  std::vector<ParquetColumn>& columns_;
  std::vector<Group> groups_;
  bool has_root_ = false;
};

ColumnChunk read_column_chunk(ThriftReader& thrift, const Slice& file) {
  ColumnChunk chunk;
  std::uint64_t size = 0;
  std::uint64_t data = 0;
  std::uint64_t dictionary = 0;
  thrift.fields([&](int outer) {
    if (outer == 1 && !thrift.text().empty())
      throw Error("its columns lie in other files; open their folder");
    if (outer == 8) throw Error("it is encrypted");
    if (outer != 3) return;
    thrift.fields([&](int field) {
      if (field == 4) chunk.codec = thrift.integer();
      if (field == 7) size = thrift.size();
      if (field == 9) data = thrift.size();
      if (field == 11) dictionary = thrift.size();
    });
  });
  chunk.pages =
      file.part(dictionary > 0 && (dictionary < data || data == 0) ? dictionary : data, size);
  return chunk;
}

void read_row_group(ThriftReader& thrift, const Slice& file, ParquetFooter& footer) {
  std::size_t column = 0;
  thrift.fields([&](int field) {
    if (field == 3) MatrixShape{footer.rows += thrift.size(), 1}.check();
    if (field != 1) return;
    require_memory(
        static_cast<double>(footer.columns.size() * footer.columns.front().chunks.size()) *
            sizeof(ColumnChunk),
        "its row groups");
    thrift.elements([&] {
      if (column == footer.columns.size()) refuse_schema();
      footer.columns[column++].chunks.push_back(read_column_chunk(thrift, file));
    });
  });
  if (column != footer.columns.size()) refuse_schema();
}

void read_note(ThriftReader& thrift, ParquetFooter& footer) {
  std::string key;
  thrift.fields([&](int field) {
    if (field == 1) key = thrift.text();
    if (field == 2 && key == "ARROW:schema") note_arrow_schema(thrift.text(), footer);
    if (field == 2 && key == "pandas") note_pandas_index(thrift.text(), footer);
  });
}

}  // namespace

ParquetFooter read_parquet_footer(const Slice& file) {
  const std::string tail = file.size() < 12 ? "" : file.from(file.size() - 8).text();
  if (tail.ends_with("PARE")) throw Error("it is encrypted");
  if (!tail.ends_with("PAR1"))
    throw Error("it is cut short: it does not end as a Parquet file does");
  const auto length = ByteReader::of(tail).get<std::uint32_t>();
  ByteReader in = file.part(file.size() - 8 - length, length).stream();
  ThriftReader thrift(in);
  ParquetFooter footer;
  SchemaWalker schema(footer.columns);
  thrift.fields([&](int field) {
    if (field == 2) thrift.elements([&] { schema.add(read_schema_element(thrift)); });
    if (field == 5) thrift.elements([&] { read_note(thrift, footer); });
    if (field != 4) return;
    if (footer.columns.empty()) refuse_schema();
    thrift.elements([&] { read_row_group(thrift, file, footer); });
  });
  return footer;
}

}  // namespace joinscope
