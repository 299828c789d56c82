#include "core/join/recall.hpp"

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

Recall measure_recall(const PairTable& found, const PairTable& truth) {
  Recall pooled{0, truth.size()};
  for (RowId query = 0; query < truth.queries(); ++query) {
    pooled.found += measure_recall(found.of(query), truth.of(query)).found;
  }
  return pooled;
}

}  // namespace joinscope
