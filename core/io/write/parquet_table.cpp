#include "core/io/write/parquet_table.hpp"

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/io/bytes/text.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

bool is_list_field(FieldType type) {
  return type >= FieldType::kFloats && type <= FieldType::kTexts;
}

/// Of a list's elements, and else the type itself.
FieldType element_type_of(FieldType type) {
  using enum FieldType;
  return type == kFloats     ? kFloat
         : type == kDoubles  ? kDouble
         : type == kIntegers ? kInteger
         : type >= kTexts    ? kText
                             : type;
}

PhysicalType physical_type_of(FieldType type) {
  using enum PhysicalType;
  constexpr std::array kTypes{kBytes,  kBool,  kInt64, kInt64, kFloat,
                              kDouble, kInt32, kInt64, kInt64};
  return kTypes.at(static_cast<std::size_t>(element_type_of(type)));
}

std::vector<ParquetLeaf> leaves_of(std::span<const Field> fields) {
  std::vector<ParquetLeaf> leaves;
  for (const Field& field : fields) {
    const FieldType type = field.type.value_or(FieldType::kText);
    leaves.push_back(
        is_list_field(type)
            ? ParquetLeaf{physical_type_of(type), {field.name, "list", "element"}, 1, 3}
            : ParquetLeaf{physical_type_of(type), {field.name}, 0, 1});
  }
  return leaves;
}

/// The numbers are those of Parquet's own definitions: fields, converted types and logical types.
std::string schema_of(std::span<const Field> fields) {
  constexpr int kOptional = 1;
  constexpr int kRepeated = 2;
  ThriftWriter elements;
  elements.begin(0).text(4, "schema").integer(5, std::ssize(fields)).end();
  std::size_t count = 1;
  for (const Field& field : fields) {
    const bool is_list = is_list_field(field.type.value_or(FieldType::kText));
    const FieldType type = element_type_of(field.type.value_or(FieldType::kText));
    if (is_list) {
      elements.begin(0).integer(3, kOptional).text(4, field.name).integer(5, 1).integer(6, 3).end();
      elements.begin(0).integer(3, kRepeated).text(4, "list").integer(5, 1).end();
    }
    elements.begin(0).integer(1, static_cast<int>(physical_type_of(type))).integer(3, kOptional);
    elements.text(4, is_list ? "element" : field.name);
    if (type == FieldType::kText) elements.integer(6, 0);
    if (type == FieldType::kDate) elements.integer(6, 6);
    if (type == FieldType::kUnsigned) elements.integer(6, 14);
    if (type == FieldType::kTimestamp || type == FieldType::kUtcTimestamp) {
      elements.begin(10).begin(8).flag(1, type == FieldType::kUtcTimestamp);
      elements.begin(2).begin(2).end().end().end().end();
    }
    elements.end();
    count += is_list ? 3 : 1;
  }
  return ThriftWriter().list(0, ThriftWriter::kStruct, count).bytes + elements.bytes;
}

template <class T>
std::string bytes_of_number(T value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

template <class T>
std::string parsed_bytes(std::string_view text) {
  T value{};
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc())
    throw Error(quoted_text(text) + " does not fit the type of its column");
  return bytes_of_number(value);
}

/// The fraction is taken apart, as a double lacks the digits for both.
std::int64_t microseconds_of(std::string_view text) {
  const std::size_t point = std::min(text.find('.'), text.size());
  const std::size_t zone = std::min(text.find_first_of("Z+-", point), text.size());
  SideColumn whole("", ColumnType::kTimestamp);
  whole.add(std::string(text.substr(0, point)).append(text.substr(zone)));
  const std::string fraction(point < zone ? text.substr(point + 1, zone - point - 1) : "");
  return std::llround(whole.number(0).value_or(0)) * 1'000'000 +
         std::stoll((fraction + "000000").substr(0, 6));
}

std::string plain_value_of(FieldType type, std::string_view text) {
  using enum FieldType;
  switch (element_type_of(type)) {
    case kBool:
      return {text == "true" ? '\1' : '\0'};
    case kInteger:
      return parsed_bytes<std::int64_t>(text);
    case kUnsigned:
      return parsed_bytes<std::uint64_t>(text);
    case kFloat:
      return parsed_bytes<float>(text);
    case kDouble:
      return parsed_bytes<double>(text);
    case kDate:
      return bytes_of_number(static_cast<std::int32_t>(microseconds_of(text) / 86'400'000'000));
    case kTimestamp:
    case kUtcTimestamp:
      return bytes_of_number(microseconds_of(text));
    default:
      return bytes_of_number(static_cast<std::uint32_t>(text.size())).append(text);
  }
}

}  // namespace

ParquetTable::ParquetTable(OutputFile& file, std::span<const Field> fields)
    : writer_(file, leaves_of(fields), schema_of(fields)) {
  for (const Field& field : fields) types_.push_back(field.type.value_or(FieldType::kText));
}

void ParquetTable::add_list(std::size_t column, std::string_view text) {
  unsigned repetition = 0;
  const auto add = [&](std::optional<std::string_view> element) {
    writer_.add(column, std::exchange(repetition, 1), element ? 3 : 2, 1,
                element ? plain_value_of(types_[column], *element) : "");
  };
  if (types_[column] == FieldType::kTexts) {
    for (const nlohmann::json& element : nlohmann::json::parse(text))
      element.is_null() ? add(std::nullopt) : add(element.get_ref<const std::string&>());
  } else {
    for (text = text.substr(1, text.size() - 2); !text.empty();) {
      const std::string_view element = text.substr(0, text.find(','));
      add(element == "null" ? std::nullopt : std::optional(element));
      text.remove_prefix(std::min(text.size(), element.size() + 1));
    }
  }
  if (repetition == 0) writer_.add(column, 0, 1, 1, {});
}

void ParquetTable::add_row(std::span<const std::optional<std::string>> cells) {
  for (std::size_t column = 0; column < cells.size(); ++column) {
    if (!cells[column]) {
      writer_.add(column, 0, 0, 1, {});
    } else if (is_list_field(types_[column])) {
      add_list(column, *cells[column]);
    } else {
      writer_.add(column, 0, 1, 1, plain_value_of(types_[column], *cells[column]));
    }
  }
  writer_.end_row();
}

}  // namespace joinscope
