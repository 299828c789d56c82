#include "core/io/write/fields.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace joinscope {
namespace {

/// Nothing for a list without values.
std::optional<FieldType> type_of_list(std::string_view text) {
  const auto list = nlohmann::json::parse(text, nullptr, false);
  if (!list.is_array()) return FieldType::kJson;
  const auto all = [&](const auto& test) {
    return std::ranges::all_of(list, [&](const auto& one) { return one.is_null() || test(one); });
  };
  using Json = nlohmann::json;
  if (all([](const Json& /*one*/) { return false; })) return std::nullopt;
  if (all([](const Json& one) { return one.is_string(); })) return FieldType::kTexts;
  if (all([](const Json& one) { return one.is_number_integer() && one.get<double>() < 0x1p63; }))
    return FieldType::kIntegers;
  return all([](const Json& one) { return one.is_number(); }) ? FieldType::kDoubles
                                                              : FieldType::kJson;
}

FieldType type_of_timestamp(std::string_view text) {
  const std::size_t zone = std::min(text.find_first_of("Z+-", 11), text.size());
  if (const std::size_t point = text.find('.'); point != text.npos && zone - point > 7)
    return FieldType::kText;
  return zone < text.size() ? FieldType::kUtcTimestamp : FieldType::kTimestamp;
}

}  // namespace

void FieldTyper::see(std::string_view text, ColumnType type) {
  using enum FieldType;
  switch (type) {
    case ColumnType::kInteger: {
      constexpr std::string_view kLargest = "9223372036854775807";
      const bool is_negative = text.starts_with('-');
      has_negative_ = has_negative_ || is_negative;
      has_long_ = has_long_ || text.size() > 15;
      return see(!is_negative && std::pair(text.size(), text) > std::pair(kLargest.size(), kLargest)
                     ? kUnsigned
                     : kInteger);
    }
    case ColumnType::kReal:
      return see(kDouble);
    case ColumnType::kBool:
      return see(kBool);
    case ColumnType::kDate:
      return see(kDate);
    case ColumnType::kTimestamp:
      return see(type_of_timestamp(text));
    case ColumnType::kList:
      has_list_ = true;
      if (const auto list = type_of_list(text)) see(*list);
      return;
    default:
      return see(kText);
  }
}

void FieldTyper::see(FieldType type) {
  using enum FieldType;
  const FieldType narrow = std::min(type_.value_or(type), type);
  const FieldType wide = std::max(type_.value_or(type), type);
  if (narrow == wide || (narrow == kInteger && wide == kUnsigned) ||
      (narrow == kDate && wide == kTimestamp)) {
    type_ = wide;
  } else if (narrow >= kInteger && wide <= kDouble) {
    type_ = kDouble;
  } else {
    type_ = narrow < kFloats ? kText : wide <= kIntegers ? kDoubles : kJson;
  }
}

FieldType FieldTyper::type() const {
  using enum FieldType;
  if (!type_) return has_list_ ? kTexts : kText;
  const bool loses = (type_ == kUnsigned && has_negative_) || (type_ == kDouble && has_long_) ||
                     (has_list_ && type_ < kFloats);
  return loses ? kText : *type_;
}

Field field_of(const SideColumn& column, const std::string& prefix) {
  FieldTyper typer;
  for (std::size_t row = 0; column.type != ColumnType::kText && row < column.size(); ++row) {
    if (column.missing(row)) continue;
    const std::string_view text = column.text(row);
    typer.see(text, column.type == ColumnType::kList ? column.type : type_of_text(text));
  }
  return {prefix + column.name, typer.type()};
}

}  // namespace joinscope
