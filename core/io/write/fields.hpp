// The columns of a table that is written.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/vectors/columns.hpp"

namespace joinscope {

/// Values are given as ColumnType spells them.
enum class FieldType : std::uint8_t {
  kText,
  kBool,
  kInteger,
  kUnsigned,
  kFloat,
  kDouble,
  kDate,
  /// To the microsecond, without a zone or with one.
  kTimestamp,
  kUtcTimestamp,
  /// JSON arrays of one kind of element, and any others.
  kFloats,
  kDoubles,
  kIntegers,
  kTexts,
  kJson,
};

struct Field {
  Field(std::string heading, std::optional<FieldType> kind = {})
      : name(std::move(heading)), type(kind) {}
  Field(const char* heading) : name(heading) {}

  std::string name;
  /// Where unset, its first value tells.
  std::optional<FieldType> type;
};

/// Finds the type that holds all values of a column without loss.
class FieldTyper {
 public:
  void see(std::string_view text, ColumnType type);
  void see(FieldType type);
  [[nodiscard]] FieldType type() const;

 private:
  std::optional<FieldType> type_;
  bool has_negative_ = false;
  bool has_list_ = false;
  /// It has an integer that a double does not hold.
  bool has_long_ = false;
};

Field field_of(const SideColumn& column, const std::string& prefix = {});

}  // namespace joinscope
