#include "core/vectors/columns.hpp"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <limits>
#include <stdexcept>

namespace joinscope {
namespace {

/// Takes the parts of a value off the front of its text.
struct CellScanner {
  std::string_view rest;

  bool take(std::string_view letters) {
    if (rest.empty() || letters.find(rest.front()) == letters.npos) return false;
    rest.remove_prefix(1);
    return true;
  }
  std::string_view digits() {
    const auto* end = std::ranges::find_if(rest, [](char c) { return c < '0' || c > '9'; });
    const std::string_view found(rest.begin(), end);
    rest.remove_prefix(found.size());
    return found;
  }
  /// Exactly so many digits, for a number below `limit`.
  bool field(std::size_t length, int limit, int& value) {
    const std::string_view found = digits();
    std::from_chars(found.begin(), found.end(), value);
    return found.size() == length && value < limit;
  }
};

double value_of_digits(std::string_view text) {
  double value = 0;
  std::from_chars(text.begin(), text.end(), value);
  return value;
}

ColumnType type_of_number(std::string_view text) {
  CellScanner in{text};
  const bool negative = in.take("-");
  if (in.rest == "inf") return ColumnType::kReal;
  const std::string_view whole = in.digits();
  if (whole.empty() || (whole.size() > 1 && whole.front() == '0')) return ColumnType::kText;
  if (in.rest.empty()) {
    const std::string_view most = negative ? "9223372036854775808" : "18446744073709551615";
    const bool fits = std::pair(whole.size(), whole) <= std::pair(most.size(), most);
    return fits ? ColumnType::kInteger : ColumnType::kText;
  }
  if (in.take(".") && in.digits().empty()) return ColumnType::kText;
  double value = 0;
  const auto [end, status] = std::from_chars(text.begin(), text.end(), value);
  return status == std::errc() && end == text.end() ? ColumnType::kReal : ColumnType::kText;
}

/// Of a date or a timestamp. One without a zone counts as UTC.
std::optional<double> seconds_since_1970(std::string_view text) {
  CellScanner in{text};
  std::array<int, 3> day{};
  if (!in.field(4, 10000, day[0]) || !in.take("-") || !in.field(2, 13, day[1]) || !in.take("-") ||
      !in.field(2, 32, day[2]))
    return std::nullopt;
  const std::chrono::year_month_day date = std::chrono::year(day[0]) / day[1] / day[2];
  if (!date.ok()) return std::nullopt;
  double seconds =
      86400.0 * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
  const auto add_clock = [&](double sign) {
    std::array<int, 2> clock{};
    const bool sound = in.field(2, 24, clock[0]) && in.take(":") && in.field(2, 60, clock[1]);
    seconds += sign * (3600.0 * clock[0] + 60.0 * clock[1]);
    return sound;
  };
  if (in.rest.empty()) return seconds;
  if (!in.take(" T") || !add_clock(1)) return std::nullopt;
  if (in.take(":")) {
    const char* start = in.rest.begin();
    if (in.digits().size() != 2 || (in.take(".") && in.digits().empty())) return std::nullopt;
    seconds += value_of_digits({start, in.rest.begin()});
  }
  const double zone_sign = in.rest.starts_with('-') ? 1 : -1;
  if (!in.take("Z") && in.take("+-") && !add_clock(zone_sign)) return std::nullopt;
  return in.rest.empty() ? std::optional(seconds) : std::nullopt;
}

/// Empty unless it is a duration.
std::string_view seconds_of_duration(std::string_view text) {
  if (!text.starts_with("PT") || !text.ends_with('S')) return {};
  text = text.substr(2, text.size() - 3);
  return type_of_number(text) == ColumnType::kText ? "" : text;
}

}  // namespace

ColumnType type_of_text(std::string_view text) {
  if (const ColumnType number = type_of_number(text); number != ColumnType::kText) return number;
  if (text == "true" || text == "false") return ColumnType::kBool;
  if (seconds_since_1970(text))
    return text.size() == 10 ? ColumnType::kDate : ColumnType::kTimestamp;
  return seconds_of_duration(text).empty() ? ColumnType::kText : ColumnType::kDuration;
}

ColumnType common_type(ColumnType one, ColumnType other) {
  using enum ColumnType;
  const auto [narrow, wide] = std::minmax(one, other);
  const bool holds_both = narrow == wide || (narrow == kInteger && wide == kReal) ||
                          (narrow == kDate && wide == kTimestamp);
  return holds_both ? wide : kText;
}

const char* name_of(ColumnRole role) {
  constexpr std::array kNames{"name", "label", "image", "key"};
  return kNames.at(static_cast<std::size_t>(role));
}

bool SideColumn::all_missing() const {
  return std::find(missing_.begin(), missing_.end(), false) == missing_.end();
}

std::optional<std::string_view> SideColumn::cell(std::size_t row) const {
  return missing(row) ? std::nullopt : std::optional(text(row));
}

std::optional<double> SideColumn::number(std::size_t row) const {
  using enum ColumnType;
  if (missing(row) || type == kText || type == kList) return std::nullopt;
  if (type == kBool) return text(row) == "true" ? 1 : 0;
  if (type == kDate || type == kTimestamp) return seconds_since_1970(text(row));
  return value_of_digits(type == kDuration ? seconds_of_duration(text(row)) : text(row));
}

void SideColumn::add(std::optional<std::string_view> value) {
  missing_.push_back(!value);
  cells_.add(value.value_or(""));
}

void SideColumn::pad(std::size_t rows) {
  while (size() < rows) add(std::nullopt);
}

std::string_view Texts::at(std::size_t row) const {
  if (row >= size()) throw std::out_of_range("there is no such text");
  return (*this)[row];
}

std::size_t Columns::place_of(std::string_view name) const {
  return std::ranges::find(list_, name, &SideColumn::name) - list_.begin();
}

const SideColumn* Columns::find(std::string_view name) const {
  const std::size_t place = place_of(name);
  return place < size() ? list_[place].get() : nullptr;
}

const SideColumn* Columns::with_role(ColumnRole role) const {
  const std::optional<std::size_t> place = roles_.at(static_cast<std::size_t>(role));
  return place ? list_[*place].get() : nullptr;
}

std::vector<ColumnRole> Columns::roles_of(std::size_t place) const {
  std::vector<ColumnRole> roles;
  std::ranges::copy_if(kColumnRoles, std::back_inserter(roles),
                       [&](ColumnRole role) { return with_role(role) == list_[place].get(); });
  return roles;
}

SideColumn& Columns::unshared(std::size_t place) {
  if (list_[place].use_count() > 1) list_[place] = std::make_shared<SideColumn>(*list_[place]);
  return *list_[place];
}

void Columns::give(ColumnRole role, std::size_t place) {
  roles_.at(static_cast<std::size_t>(role)) = place;
}

void Columns::add(SideColumn column, std::span<const ColumnRole> roles) {
  const std::string stem = column.name + "_";
  // Beyond the first few, the count of columns is a number that is most likely free.
  for (std::size_t number = 1; find(column.name) != nullptr; number += number < 9 ? 1 : size())
    column.name = stem + std::to_string(number);
  list_.push_back(std::make_shared<SideColumn>(std::move(column)));
  for (const ColumnRole role : roles) give(role, size() - 1);
}

void Columns::set_texts(ColumnRole role, const std::vector<std::string>& texts) {
  roles_.at(static_cast<std::size_t>(role)).reset();
  if (texts.empty()) return;
  SideColumn column(name_of(role));
  for (const std::string& text : texts) column.add(text);
  Columns one;
  one.add(std::move(column), {&role, 1});
  merge(one);
}

void Columns::merge(const Columns& more) {
  for (std::size_t from = 0; from < more.size(); ++from) {
    const std::size_t place = place_of(more[from].name);
    std::vector<ColumnRole> roles = more.roles_of(from);
    if (place == size()) list_.emplace_back();
    list_[place] = more.list_[from];
    std::ranges::copy(roles_of(place), std::back_inserter(roles));
    for (const ColumnRole role : roles) give(role, place);
  }
}

void Columns::append(std::size_t rows, const Columns& more, std::size_t count) {
  for (std::size_t from = 0; from < more.size(); ++from) {
    const SideColumn& source = more[from];
    std::size_t place = place_of(source.name);
    std::vector<ColumnRole> free_roles;
    for (const ColumnRole role : more.roles_of(from)) {
      const std::optional<std::size_t> own = roles_.at(static_cast<std::size_t>(role));
      if (!own) {
        free_roles.push_back(role);
      } else if (place == size() && list_[*own]->size() == rows &&
                 more.find(list_[*own]->name) == nullptr) {
        place = *own;
      }
    }
    if (place == size()) add(SideColumn(source.name), free_roles);
    SideColumn& column = unshared(place);
    if (!source.all_missing())
      column.type = column.all_missing() ? source.type : common_type(column.type, source.type);
    column.pad(rows);
    for (std::size_t row = 0; row < count; ++row) column.add(source.cell(row));
  }
  for (std::size_t place = 0; place < size(); ++place) unshared(place).pad(rows + count);
}

Columns Columns::select(std::span<const RowId> chosen) const {
  Columns selected;
  for (std::size_t place = 0; place < size(); ++place) {
    const SideColumn& from = *list_[place];
    SideColumn& column =
        *selected.list_.emplace_back(std::make_shared<SideColumn>(from.name, from.type));
    for (const ColumnRole role : roles_of(place)) selected.give(role, place);
    for (const RowId row : chosen) column.add(row == kNoRow ? std::nullopt : from.cell(row));
  }
  return selected;
}

}  // namespace joinscope
