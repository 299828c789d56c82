#include "core/nnmap/scan.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/join/exact/exact.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

/// Fewer queries than this do not repay the preparation of an exact join.
constexpr std::size_t kLeastGroup = 64;
/// The last distances within a group differ by at most this factor.
constexpr float kGroupSpread = 1.2F;
constexpr std::size_t kMostCandidates = std::size_t{1} << 24U;

/// Offers each of `group` all rows within `bound`, which the exact join finds much faster than a
/// scan would. False if they are too many.
bool offer_rows_within(const Workload& workload, std::span<const RowId> group, float bound,
                       NnMap& map, const Progress& progress) {
  RunOptions options{std::vector(group.begin(), group.end()), kMostCandidates};
  std::ranges::sort(*options.rows);
  PairTable near;
  try {
    near = exact_join(workload.each_way(), bound * 1.001 + 1e-6, options, progress).pairs;
  } catch (const TooManyPairs&) {
    return false;
  }
  const Space data({workload.data});
  for (const RowId query : group) {
    for (const Match& match : near.of(query)) {
      if (match.distance > map.of(query).back().distance * 1.001 + 1e-6) continue;

      // The join rounds close calls in its own way, and entries must not depend on who found them.
      const float squared = data.squared(workload.queries->row(query), match.row);
      offer_witness(map, query, {match.row, plain_distance(workload.metric, squared)});
    }
  }
  return true;
}

}  // namespace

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
  const Space data({workload.data});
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
  const auto bound = [&](RowId query) { return map.of(query).back().distance; };
  std::vector<RowId> sorted(queries.begin(), queries.end());
  std::ranges::sort(sorted, {}, bound);
  const std::vector<RowId> rows = offered_rows(workload);
  const auto share_before = [&](auto place) {
    return static_cast<double>(place - sorted.begin()) / static_cast<double>(sorted.size());
  };
  for (auto begin = sorted.begin(), end = begin; begin != sorted.end(); begin = end) {
    end = std::ranges::upper_bound(begin, sorted.end(), bound(*begin) * kGroupSpread, {}, bound);
    // Where distances crowd together, a narrow spread is not enough to keep the candidates few.
    end = begin + std::min<std::ptrdiff_t>(end - begin, kLeastGroup + sorted.size() / 8);
    const std::span<const RowId> group(begin, end);
    const float widest = bound(group.back());
    const Progress part = progress.part(share_before(begin), share_before(end));
    if (group.size() < kLeastGroup || std::isinf(widest) ||
        !offer_rows_within(workload, group, widest, map, part)) {
      scan_for_witnesses(workload, group, rows, map, part);
    }
  }
}

}  // namespace joinscope
