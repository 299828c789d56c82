#include "core/join/model/pair_collector.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/support/parallel.hpp"

namespace joinscope {

RowMask wanted_queries(const Workload& workload, const RunOptions& options) {
  RowMask wanted(workload.queries->rows());
  for (const RowId row : options.rows ? *options.rows : workload.asked_rows()) {
    if (row >= wanted.size()) {
      throw Error(
          fmt::format("there is no query {}: the rows are 0 to {}", row, wanted.size() - 1));
    }
    wanted[row] = workload.asks(row);
  }
  return wanted;
}

std::vector<RowId> flagged_rows(const RowMask& mask) {
  std::vector<RowId> rows;
  for (RowId row = 0; row < mask.size(); ++row) {
    if (mask[row]) rows.push_back(row);
  }
  return rows;
}

void refuse_pairs_past(std::size_t limit) {
  throw TooManyPairs(fmt::format(
      "this threshold or k gives more than the {} pairs that can be held: lower it", limit));
}

PairCollector::PairCollector(std::size_t query_rows, std::size_t max_pairs)
    // The pairs are held twice while they are put in order, and the caller needs room too.
    : max_pairs_(std::min(max_pairs, available_memory() / (3 * sizeof(Match)))),
      query_rows_(query_rows),
      stores_(thread_count()) {}

void PairCollector::add(int worker, RowId query, std::span<const Match> matches) {
  if (matches.empty()) return;
  if (stored_.fetch_add(matches.size(), std::memory_order_relaxed) + matches.size() > max_pairs_)
    refuse_pairs_past(max_pairs_);
  Store& store = stores_[worker];
  if (store.blocks.empty() || store.used + matches.size() > store.blocks.back().size()) {
    // Small at first, and doubling up to the 4 MiB that get huge pages.
    const std::size_t size = std::size_t{1} << std::min<std::size_t>(13 + store.blocks.size(), 19);
    store.blocks.emplace_back(std::max(size, matches.size()));
    store.used = 0;
  }
  Match* place = store.blocks.back().data() + store.used;
  std::ranges::copy(matches, place);
  store.used += matches.size();
  store.runs.push_back({place, query, static_cast<std::uint32_t>(matches.size())});
}

PairTable PairCollector::finish(const Question& question) {
  PairTable table{.nearest = question.is_nearest()};
  table.offsets.resize(query_rows_ + 1);
  for (const Store& store : stores_) {
    for (const Run& run : store.runs) table.offsets[run.query + 1] = run.count;
  }
  std::partial_sum(table.offsets.begin(), table.offsets.end(), table.offsets.begin());
  table.matches.resize(table.offsets.back());
  const auto copy_stores = [&](std::size_t begin, std::size_t end, int) {
    for (const Store& store : std::span(stores_).subspan(begin, end - begin)) {
      for (const Run& run : store.runs)
        std::copy_n(run.first, run.count, table.matches.data() + table.offsets[run.query]);
    }
  };
  parallel_for(stores_.size(), table.size() < 100'000 ? stores_.size() : 1, copy_stores);
  return table;
}

}  // namespace joinscope
