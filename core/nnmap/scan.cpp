#include "core/nnmap/scan.hpp"

#include <algorithm>

#include "core/join/exact/exact.hpp"

namespace joinscope {

void offer_witness(NnMap& map, RowId query, Match candidate) {
  const auto entries = std::span(map.entries).subspan(query * map.width, map.width);
  const auto comes_before = [](const Match& a, const Match& b) {
    return b.row == kNoRow || a.distance < b.distance ||
           (a.distance == b.distance && a.row < b.row);
  };
  if (!comes_before(candidate, entries.back())) return;
  if (std::ranges::find(entries, candidate.row, &Match::row) != entries.end()) return;
  const auto place = std::upper_bound(entries.begin(), entries.end(), candidate, comes_before);
  std::shift_right(place, entries.end(), 1);
  *place = candidate;
}

void make_witnesses_exact(const Workload& workload, std::span<const RowId> queries, NnMap& map,
                          const Progress& progress) {
  if (queries.empty()) return;
  RunOptions options{std::vector(queries.begin(), queries.end())};
  std::ranges::sort(*options.rows);
  const PairTable nearest =
      exact_join(workload.each_way(), Nearest{map.width}, options, progress).pairs;
  const Space data = workload.data_space();
  for (const RowId query : queries) {
    for (const Match& match : nearest.of(query)) {
      // The join rounds close calls in its own way, and entries must not depend on who found them.
      const float squared = data.squared(workload.queries->row(query), match.row);
      offer_witness(map, query, {match.row, plain_distance(workload.metric, squared)});
    }
  }
}

}  // namespace joinscope
