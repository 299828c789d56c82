#include "core/nnmap/scan.hpp"

#include <algorithm>
#include <array>

#include "core/join/exact/exact.hpp"
#include "core/support/parallel.hpp"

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

void scan_for_witnesses(const Workload& workload, std::span<const RowId> queries,
                        std::span<const RowId> rows, NnMap& map, const Progress& progress) {
  // A block of rows stays in the cache while a run of queries passes over it.
  constexpr std::size_t kBlock = 128;
  constexpr std::size_t kRun = 32;
  const Space data = workload.data_space();
  const auto scan_run = [&](std::size_t begin, std::size_t end, int /*worker*/) {
    std::array<float, kBlock> squares{};
    for (std::size_t first = 0; first < rows.size(); first += kBlock) {
      const auto block = rows.subspan(first, std::min(kBlock, rows.size() - first));
      for (const RowId query : queries.subspan(begin, end - begin)) {
        data.squared(workload.queries->row(query), block, squares.data());
        const Match& last = map.of(query).back();
        for (std::size_t i = 0; i < block.size(); ++i) {
          const float distance = plain_distance(workload.metric, squares[i]);
          if (distance > last.distance || (workload.self_join() && block[i] == query)) continue;
          offer_witness(map, query, {block[i], distance});
        }
      }
    }
  };
  parallel_for(queries.size(), kRun, scan_run, progress, "Checking the NN-Map against every row");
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
