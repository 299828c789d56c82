#include "core/io/tables/dimensions.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "core/io/bytes/text.hpp"

namespace joinscope {
namespace {

using ColumnValues = std::vector<double>;

ColumnValues sampled_numbers(const TableSample& sample, std::size_t column) {
  ColumnValues values;
  for (const TextRow& row : sample.rows) {
    const auto value = parse_number(row[column], sample.decimal);
    if (value && std::isfinite(*value)) values.push_back(*value);
  }
  return values;
}

bool all_whole(const ColumnValues& values) {
  return std::ranges::all_of(values, [](double value) { return value == std::trunc(value); });
}

/// For each heading with # in place of its number, the columns by their numbers.
using Families = std::map<std::string, std::map<std::size_t, std::size_t>>;

Families families_of(const TableSample& sample, std::span<const std::size_t> columns) {
  constexpr std::string_view kDigits = "0123456789";
  Families families;
  for (const std::size_t column : columns.first(sample.headings.empty() ? 0 : columns.size())) {
    const std::string heading = lower_case(trimmed(sample.headings[column]));
    const std::size_t end = heading.find_last_of(kDigits) + 1;
    if (end == 0) continue;
    const std::size_t begin = heading.find_last_not_of(kDigits, end - 1) + 1;
    std::size_t number = 0;
    std::from_chars(heading.data() + begin, heading.data() + end, number);
    families[heading.substr(0, begin) + '#' + heading.substr(end)].emplace(number, column);
  }
  return families;
}

/// The columns headed f0, f1, ... or "dim[1]", "dim[2]", ..., if they make up the table.
std::set<std::size_t> numbered_columns(const TableSample& sample,
                                       std::span<const std::size_t> columns) {
  std::set<std::size_t> numbered;
  bool from_zero = false;
  for (const auto& [stem, members] : families_of(sample, columns)) {
    // Some may have been dropped, but pm10 and pm25 are no series.
    const std::size_t span = members.rbegin()->first - members.begin()->first;
    if (members.size() < 2 || span >= 2 * members.size()) continue;
    from_zero = from_zero || members.begin()->first == 0;
    for (const auto& [number, column] : members) numbered.insert(column);
  }
  if (!from_zero && 2 * numbered.size() < columns.size()) return {};
  // As among the wavelengths 400, 400.5 and 401.
  for (const std::size_t column : columns) {
    if (!numbered.empty() && kind_of_cell(sample.headings[column]) == CellKind::kNumber)
      numbered.insert(column);
  }
  return numbered;
}

std::optional<std::size_t> id_column(const TableSample& sample,
                                     std::span<const std::size_t> columns) {
  if (columns.size() < 2 || sample.rows.size() < 3) return std::nullopt;
  std::vector<std::size_t> counting;
  std::vector<std::size_t> rising;
  std::size_t fractional = 0;
  std::size_t varying = 0;
  for (const std::size_t column : columns) {
    const ColumnValues values = sampled_numbers(sample, column);
    if (values.size() != sample.rows.size()) continue;
    varying += std::ranges::adjacent_find(values, std::not_equal_to()) != values.end() ? 1 : 0;
    const bool is_axis =
        !sample.headings.empty() &&
        std::set<std::string>{"x", "y", "z"}.contains(lower_case(trimmed(sample.headings[column])));
    if (!all_whole(values)) {
      ++fractional;
    } else if (!is_axis &&
               std::ranges::adjacent_find(values, std::greater_equal()) == values.end()) {
      const bool counts = values.back() - values.front() + 1 == static_cast<double>(values.size());
      (counts ? counting : rising).push_back(column);
    }
  }
  // Points along a line count too, so the other columns must look like vectors of their own.
  const bool others_fractional = fractional + 1 == columns.size() && fractional >= 2;
  if (counting.size() == 1 && (others_fractional || (sample.rows.size() >= 5 && varying >= 3))) {
    return counting.front();
  }
  if (rising.size() == 1 && others_fractional && fractional >= 4 && sample.rows.size() >= 8 &&
      (rising.front() == columns.front() || rising.front() == columns.back())) {
    return rising.front();
  }
  return std::nullopt;
}

double variance_of(const ColumnValues& values) {
  if (values.empty()) return 0;
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double sum = 0;
  for (const double value : values) sum += (value - mean) * (value - mean);
  return std::isnan(sum) ? 0 : sum / count;
}

}  // namespace

NumberColumns part_number_columns(const TableSample& sample, std::vector<std::size_t> columns) {
  NumberColumns parted;
  const std::set<std::size_t> numbered = numbered_columns(sample, columns);
  const auto is_code = [&](std::size_t column) {
    return !numbered.contains(column) && std::ranges::any_of(sample.rows, [&](const TextRow& row) {
      const std::string& cell = row[column];
      return cell.size() > 2 && cell[0] == '0' && cell.find_first_not_of("0123456789") == cell.npos;
    });
  };
  if (2 * std::ranges::count_if(columns, is_code) < std::ssize(columns)) {
    std::ranges::copy_if(columns, std::back_inserter(parted.codes), is_code);
    std::erase_if(columns, is_code);
  }
  parted.id = id_column(sample, columns);
  if (parted.id && numbered.contains(*parted.id)) parted.id.reset();
  if (parted.id) std::erase(columns, *parted.id);
  for (const std::size_t column : columns) {
    (numbered.empty() || numbered.contains(column) ? parted.dimensions : parted.beside)
        .push_back(column);
  }
  return parted;
}

void sort_numbered_columns(const TableSample& sample, std::vector<std::size_t>& columns) {
  for (const auto& [stem, members] : families_of(sample, columns)) {
    if (members.size() == columns.size() && members.begin()->first <= 1)
      std::ranges::transform(members, columns.begin(),
                             [](const auto& member) { return member.second; });
  }
}

std::optional<std::size_t> dominant_column(const TableSample& sample,
                                           std::span<const std::size_t> columns) {
  if (columns.size() < 2 || sample.rows.size() < 5) return std::nullopt;
  ColumnValues variances;
  for (const std::size_t column : columns) {
    variances.push_back(variance_of(sampled_numbers(sample, column)));
  }
  const std::size_t widest = std::ranges::max_element(variances) - variances.begin();
  const double total = std::accumulate(variances.begin(), variances.end(), 0.0);
  std::ranges::sort(variances);
  std::erase(variances, 0.0);
  if (variances.size() < 2) return std::nullopt;
  const bool dominates =
      2 * variances.back() > total && variances.back() > 50 * variances[(variances.size() - 2) / 2];
  return dominates ? std::optional(columns[widest]) : std::nullopt;
}

}  // namespace joinscope
