#include "core/learning/rankings.hpp"

#include <algorithm>

#include "core/join/exact/exact.hpp"

namespace joinscope {

EdgeLists rank_data(const Workload& workload, std::span<const RowId> queries, std::size_t depth,
                    NodeId first_node, const Progress& progress) {
  if (queries.empty()) return {};
  const PairTable nearest = exact_join(workload.each_way(), Nearest{depth},
                                       {std::vector(queries.begin(), queries.end())}, progress)
                                .pairs;
  EdgeLists rankings;
  for (const RowId query : queries) {
    std::vector<Match> rows(nearest.of(query).begin(), nearest.of(query).end());
    std::ranges::stable_sort(rows, {}, &Match::distance);
    std::vector<NodeId>& ranking = rankings.emplace_back();
    for (const Match& match : rows) ranking.push_back(first_node + match.row);
  }
  return rankings;
}

}  // namespace joinscope
