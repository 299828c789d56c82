#include "core/join/recall.hpp"

#include <algorithm>
#include <iterator>

#include "core/vectors/sampling.hpp"

namespace joinscope {

Recall measure_recall(std::span<const Match> found, std::span<const Match> truth) {
  Recall recall{0, truth.size()};
  auto next = found.begin();
  for (const Match& wanted : truth) {
    while (next != found.end() && next->row < wanted.row) ++next;
    if (next != found.end() && next->row == wanted.row) ++recall.found;
  }
  return recall;
}

Recall recall_of(const PairTable& found, const PairTable& truth, RowId query) {
  const auto wanted = truth.of(query);
  if (!truth.nearest) return measure_recall(found.of(query), wanted);
  return {wanted.size() - lacking(wanted, found.of(query), true).size(), wanted.size()};
}

std::vector<Match> lacking(std::span<const Match> truth, std::span<const Match> found,
                           bool nearest) {
  std::vector<Match> rest;
  std::ranges::set_difference(truth, found, std::back_inserter(rest), {}, &Match::row, &Match::row);
  if (!nearest || rest.empty()) return rest;
  const float last = std::ranges::max(truth, {}, &Match::distance).distance;
  const std::size_t as_near =
      std::ranges::count_if(found, [&](const Match& hit) { return hit.distance <= last; });
  rest = ranked(rest);
  rest.resize(std::min(rest.size(), truth.size() - std::min(as_near, truth.size())));
  std::ranges::sort(rest, {}, &Match::row);
  return rest;
}

void count_partners(const Workload& workload, const PairTable& pairs,
                    std::vector<std::size_t>& counts) {
  counts.resize(workload.queries->rows());
  for (RowId query = 0; query < pairs.queries(); ++query) {
    counts[query] += pairs.of(query).size();
    if (!workload.self_join() || workload.both_ways) continue;
    for (const Match& match : pairs.of(query))
      counts[match.row] += workload.mutual(query, match.row) ? 1 : 0;
  }
}

bool has_one_side(const Workload& workload) {
  return workload.self_join() && !workload.both_ways && !workload.condition &&
         workload.asked_rows() == offered_rows(workload);
}

void add_stats(JoinStats& total, const JoinStats& run) {
  total.queries += run.queries;
  total.distances += run.distances;
  total.work += run.work;
  total.hybrid_queries += run.hybrid_queries;
  total.cache_bytes += run.cache_bytes;
  total.threads = run.threads;
  total.order_seconds = run.order_seconds;
}

void JoinTally::add(const PairTable& table) {
  // Not sooner, as the join's own lists are gone by now.
  by_query.resize(table.queries());
  first_match.resize(table.queries());
  by_row.resize(workload.data->rows());
  pairs += table.size();
  for (RowId query = 0; query < table.queries(); ++query) {
    if (table.of(query).empty()) continue;
    by_query[query] += static_cast<std::uint32_t>(table.of(query).size());
    first_match[query] = table.of(query).front().row;
  }
  for (const Match& match : table.matches) ++by_row[match.row];
}

Recall measure_recall(const PairTable& found, const PairTable& truth) {
  Recall pooled{0, truth.size()};
  for (RowId query = 0; query < truth.queries(); ++query) {
    pooled.found += recall_of(found, truth, query).found;
  }
  return pooled;
}

}  // namespace joinscope
