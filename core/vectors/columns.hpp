#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/vectors/matrix.hpp"

namespace joinscope {

/// A cell is held as text, so that no digit is lost. Its type says how that text is spelled.
enum class ColumnType : std::uint8_t {
  kText,
  /// As in JSON. An integer has at most 64 bits, signed or not, and a real may be `inf` or `-inf`.
  kInteger,
  kReal,
  kBool,
  /// 2024-03-01
  kDate,
  /// 2024-03-01 09:00:00, or with a T between the two. A fraction and a zone may follow.
  kTimestamp,
  /// In seconds, as ISO 8601 has them: PT1.5S.
  kDuration,
  /// A JSON array.
  kList,
};
/// As in `info` and project files, in the order of the enumeration.
inline constexpr std::array kColumnTypeNames{"text", "integer",   "real",     "bool",
                                             "date", "timestamp", "duration", "list"};

/// The type whose spelling this is. It is never a list.
ColumnType type_of_text(std::string_view text);
/// The narrowest type that holds the values of both.
ColumnType common_type(ColumnType one, ColumnType other);

/// What a column stands for in results.
enum class ColumnRole : std::uint8_t { kName, kLabel, kImage, kKey };
inline constexpr std::array kColumnRoles{ColumnRole::kName, ColumnRole::kLabel, ColumnRole::kImage,
                                         ColumnRole::kKey};
const char* name_of(ColumnRole role);

/// One value, or none, for each row of a set.
class SideColumn {
 public:
  explicit SideColumn(std::string heading, ColumnType kind = ColumnType::kText)
      : name(std::move(heading)), type(kind) {}

  [[nodiscard]] std::size_t size() const { return missing_.size(); }
  [[nodiscard]] bool missing(std::size_t row) const { return missing_[row]; }
  [[nodiscard]] bool all_missing() const;
  /// Empty for a missing value.
  [[nodiscard]] std::string_view text(std::size_t row) const;
  /// The same, and nothing for a missing value.
  [[nodiscard]] std::optional<std::string_view> cell(std::size_t row) const;
  /// A bool is 0 or 1, and times are seconds (since 1970). Nothing for a text or a missing value.
  /// It parses the cell, so a loop over pairs should ask once for each row beforehand.
  [[nodiscard]] std::optional<double> number(std::size_t row) const;

  void add(std::optional<std::string_view> value);
  /// Adds missing values until it has this many rows.
  void pad(std::size_t rows);

  /// Cells lie end to end, until this gives each a string of its own for texts() to return.
  void unpack();
  [[nodiscard]] const std::vector<std::string>& texts() const { return texts_; }

  std::string name;
  ColumnType type;

 private:
  std::vector<bool> missing_;
  std::string letters_;
  std::vector<std::uint64_t> ends_;
  bool unpacked_ = false;
  std::vector<std::string> texts_;
};

/// What stands beside a set's vectors. Names are unique, and copies share the cells.
class Columns {
 public:
  [[nodiscard]] std::size_t size() const { return list_.size(); }
  [[nodiscard]] const SideColumn& operator[](std::size_t place) const { return *list_[place]; }
  /// These two are null where there is none.
  [[nodiscard]] const SideColumn* find(std::string_view name) const;
  [[nodiscard]] const SideColumn* with_role(ColumnRole role) const;
  /// One text for each row, or none if no column has that role.
  [[nodiscard]] const std::vector<std::string>& texts(ColumnRole role) const;
  [[nodiscard]] std::vector<ColumnRole> roles_of(std::size_t place) const;

  /// A name that is taken gets a number after it. The roles pass to the new column.
  void add(SideColumn column, std::span<const ColumnRole> roles = {});
  /// A column of texts that is named after its role, or the end of that role if there are none.
  void set_texts(ColumnRole role, const std::vector<std::string>& texts);
  /// The columns of `more`, which replace those of the same name and bring their roles.
  void merge(const Columns& more);
  /// The `count` rows of `more` after the `rows` that there are. Columns are matched by name, and
  /// else by role. Where one side lacks a column, its values are missing.
  void append(std::size_t rows, const Columns& more, std::size_t count);
  /// These rows in this order. For kNoRow every value is missing.
  [[nodiscard]] Columns select(std::span<const RowId> chosen) const;

 private:
  [[nodiscard]] std::size_t place_of(std::string_view name) const;
  SideColumn& unshared(std::size_t place);
  void give(ColumnRole role, std::size_t place);

  std::vector<std::shared_ptr<SideColumn>> list_;
  std::array<std::optional<std::size_t>, kColumnRoles.size()> roles_;
};

}  // namespace joinscope
