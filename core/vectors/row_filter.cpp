#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "core/api/rows.hpp"
#include "core/support/error.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

struct NumberRange {
  std::int64_t first = 0;
  std::int64_t last = 0;
};

/// In the order of the set's ids.
NumberRange parse_range(std::string_view word, const SetInfo& info) {
  const std::size_t dash = word.find('-', 1);
  const auto first = parse_id(word.substr(0, dash));
  const auto last = dash == word.npos ? first : parse_id(word.substr(dash + 1));
  if (!first || !last || id_order(info, *last) < id_order(info, *first)) {
    throw Error(fmt::format("'{}' is neither a row nor a range of rows such as 100-199",
                            word.substr(0, 40)));
  }
  return {id_order(info, *first), id_order(info, *last)};
}

}  // namespace

RowMask rows_in_list(const VectorSet& set, std::string_view list) {
  using Numbered = std::pair<std::int64_t, RowId>;
  const SetInfo& info = set.info();
  std::vector<Numbered> numbered(set.rows());
  for (RowId row = 0; row < set.rows(); ++row)
    numbered[row] = {id_order(info, id_of(set, row)), row};
  std::ranges::sort(numbered);

  constexpr std::string_view kSeparators = ", \t\r\n";
  std::size_t begin = list.find_first_not_of(kSeparators);
  if (begin == std::string_view::npos) throw Error("the list of rows is empty");
  RowMask rows(set.rows());
  while (begin != std::string_view::npos) {
    const std::size_t end = list.find_first_of(kSeparators, begin);
    const NumberRange range = parse_range(list.substr(begin, end - begin), info);
    for (const std::int64_t number : {range.first, range.last}) {
      if (std::ranges::binary_search(numbered, number, {}, &Numbered::first)) continue;
      throw Error(fmt::format("there is no row {}: the set's rows run from {} to {}",
                              ShownId(id_order(info, number), info.unsigned_ids),
                              id_of(set, numbered.front().second),
                              id_of(set, numbered.back().second)));
    }
    auto place = std::ranges::lower_bound(numbered, range.first, {}, &Numbered::first);
    for (; place != numbered.end() && place->first <= range.last; ++place) {
      rows[place->second] = true;
    }
    begin = list.find_first_not_of(kSeparators, end);
  }
  return rows;
}

std::string to_row_list(const VectorSet& set, const RowMask& rows) {
  const auto number = [&](std::size_t row) { return id_of(set, static_cast<RowId>(row)); };
  std::string list;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (!rows[row]) continue;
    list += fmt::format("{}{}", list.empty() ? "" : ", ", number(row));
    const std::size_t first = row;
    while (row + 1 < rows.size() && rows[row + 1]) ++row;
    if (row > first) list += fmt::format("-{}", number(row));
  }
  return list;
}

RowMask rows_with_labels(const VectorSet& set, std::span<const std::string> labels) {
  if (set.labels().empty()) throw Error("the set has no labels to choose rows by");
  std::vector<std::string> known = distinct_labels(set);
  for (const std::string& label : labels) {
    if (std::ranges::binary_search(known, label)) continue;
    constexpr std::size_t kListed = 12;
    const char* more = known.size() > kListed ? ", ..." : "";
    known.resize(std::min(known.size(), kListed));
    throw Error(fmt::format("no row has the label '{}': there are {}{}", label,
                            fmt::join(known, ", "), more));
  }
  RowMask rows(set.rows());
  for (RowId row = 0; row < set.rows(); ++row) {
    rows[row] = std::ranges::find(labels, set.labels()[row]) != labels.end();
  }
  return rows;
}

RowMask rows_as_mask(const VectorSet& set, std::span<const RowId> rows) {
  RowMask mask(set.rows());
  for (const RowId row : rows) mask.at(row) = true;
  return mask;
}

std::vector<std::string> distinct_labels(const VectorSet& set) {
  const std::set<std::string> labels(set.labels().begin(), set.labels().end());
  return {labels.begin(), labels.end()};
}

Workload with_sides_swapped(Workload workload) {
  std::swap(workload.queries, workload.data);
  std::swap(workload.query_filter, workload.data_filter);
  if (workload.condition) workload.condition = workload.condition->swapped();
  return workload;
}

}  // namespace joinscope
