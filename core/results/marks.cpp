#include "core/results/marks.hpp"

#include <algorithm>

namespace joinscope {

PairMarks::PairMarks(const Workload& workload, std::span<const Verdict> verdicts)
    : workload_(workload), marked_rows_(workload.data->rows()) {
  const auto add = [&](RowId query, RowId row, bool same) {
    marked_rows_[row] = true;
    if (!same) return apart_[query].push_back(row);
    const double distance =
        exact_distance(workload.metric, *workload.queries, query, *workload.data, row);
    together_[query].push_back({row, static_cast<float>(distance)});
  };
  for (const Verdict& given : verdicts) {
    if (given.row == kNoRow) continue;
    const auto fits = [&](RowId query, RowId row) {
      return workload.asks(query) && workload.offers(row) && workload.allows(query, row);
    };
    if (!fits(given.query, given.row) && !(workload.self_join() && fits(given.row, given.query)))
      continue;
    add(given.query, given.row, given.yes);
    if (workload.self_join()) add(given.row, given.query, given.yes);
  }
  for (auto& [query, rows] : together_) std::ranges::sort(rows, {}, &Match::row);
}

bool PairMarks::are_different(RowId query, RowId row) const {
  const auto found = apart_.find(query);
  return found != apart_.end() && std::ranges::count(found->second, row) > 0;
}

std::span<const Match> PairMarks::same_as(RowId query) const {
  const auto found = together_.find(query);
  return found == together_.end() ? std::span<const Match>() : found->second;
}

bool PairMarks::involves_query(RowId query) const {
  return apart_.contains(query) || together_.contains(query);
}

bool PairMarks::involves_row(RowId row) const {
  return row < marked_rows_.size() && marked_rows_[row];
}

PairTable PairMarks::obeyed(const PairTable& pairs, RowId first, RowId end) const {
  PairTable result{.nearest = pairs.nearest};
  for (RowId query = 0; query < pairs.queries(); ++query) {
    std::vector<Match> added;
    // The k nearest rows are no claim that any two are the same.
    if (query >= first && query < end && !pairs.nearest && !empty() && workload_.asks(query)) {
      std::ranges::copy_if(same_as(query), std::back_inserter(added),
                           [&](const Match& match) { return workload_.reports(query, match.row); });
    }
    std::vector<Match> all;
    std::ranges::set_union(pairs.of(query), added, std::back_inserter(all), {}, &Match::row,
                           &Match::row);
    std::ranges::copy_if(all, std::back_inserter(result.matches),
                         [&](const Match& match) { return !are_different(query, match.row); });
    result.offsets.push_back(result.size());
  }
  return result;
}

}  // namespace joinscope
