#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/support/text_cells.hpp"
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
  [[nodiscard]] std::string_view text(std::size_t row) const { return cells_[row]; }
  /// The same, and nothing for a missing value.
  [[nodiscard]] std::optional<std::string_view> cell(std::size_t row) const;
  /// A bool is 0 or 1, and times are seconds (since 1970). Nothing for a text or a missing value.
  /// It parses the cell, so a loop over pairs should ask once for each row beforehand.
  [[nodiscard]] std::optional<double> number(std::size_t row) const;

  void add(std::optional<std::string_view> value);
  /// Adds missing values until it has this many rows.
  void pad(std::size_t rows);

  /// What its cells take in memory.
  [[nodiscard]] std::size_t held_bytes() const { return cells_.held_bytes(); }

  std::string name;
  ColumnType type;

 private:
  std::vector<bool> missing_;
  TextCells cells_;
};

/// The texts of a column, which must outlive this, or none.
class Texts {
 public:
  struct Iterator {
    using iterator_category = std::forward_iterator_tag;
    using value_type = std::string_view;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = std::string_view;

    std::string_view operator*() const { return column->text(row); }
    Iterator& operator++() { return *this = {column, row + 1}; }
    Iterator operator++(int) { return {column, row++}; }
    bool operator==(const Iterator&) const = default;

    const SideColumn* column = nullptr;
    std::size_t row = 0;
  };
  using value_type = std::string_view;
  using const_iterator = Iterator;

  explicit Texts(const SideColumn* column = nullptr) : column_(column) {}

  [[nodiscard]] std::size_t size() const { return column_ != nullptr ? column_->size() : 0; }
  [[nodiscard]] bool empty() const { return size() == 0; }
  [[nodiscard]] std::string_view operator[](std::size_t row) const { return column_->text(row); }
  /// Throws std::out_of_range.
  [[nodiscard]] std::string_view at(std::size_t row) const;
  [[nodiscard]] Iterator begin() const { return {column_, 0}; }
  [[nodiscard]] Iterator end() const { return {column_, size()}; }
  [[nodiscard]] std::vector<std::string> strings() const { return {begin(), end()}; }

  bool operator==(const Texts& other) const { return std::ranges::equal(*this, other); }
  bool operator==(const std::vector<std::string>& other) const {
    return std::ranges::equal(*this, other);
  }

 private:
  const SideColumn* column_;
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
  [[nodiscard]] Texts texts(ColumnRole role) const { return Texts(with_role(role)); }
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
