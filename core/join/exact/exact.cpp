#include "core/join/exact/exact.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <numeric>

#include "core/join/exact/exact_plan.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/sampling.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {
namespace {

/// Measures candidate rows in full, and keeps those in range.
class Verifier {
 public:
  Verifier(const Workload& workload, double threshold)
      : workload_(workload), space_({workload.data}), threshold_(workload, threshold) {}

  /// Empties `candidates`, and returns how many were measured.
  std::size_t verify(RowId query, std::vector<RowId>& candidates,
                     std::vector<Match>& matches) const {
    thread_local Buffer<float> squares;
    std::erase_if(candidates, [&](RowId row) {
      return row >= space_.size() || !workload_.reports(query, row);
    });
    squares.resize(candidates.size());
    space_.squared(workload_.queries->row(query), candidates, squares.data());
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      if (!threshold_.admits(squares[i], query, candidates[i])) continue;
      matches.push_back({candidates[i], threshold_.reported(squares[i], query, candidates[i])});
    }
    candidates.clear();
    return squares.size();
  }

 private:
  const Workload& workload_;
  Space space_;
  Threshold threshold_;
};

std::unique_ptr<Sieve> make_sieve(const ExactPlan& plan, const Workload& workload,
                                  std::span<const RowId> rows, double threshold,
                                  const Progress& progress) {
  if (plan.kind == SieveKind::kNone) return nullptr;
  std::optional<VectorSet> subset;
  if (rows.size() < workload.queries->rows()) subset = workload.queries->gather(rows);
  const VectorSet& queries = subset ? *subset : *workload.queries;
  const double square = Threshold(workload, threshold).upper_square();
  if (plan.kind == SieveKind::kCodes)
    return make_code_sieve(queries, *workload.data, square, progress);
  return make_axes_sieve(queries, *workload.data, plan.axes, square, progress);
}

/// A block of queries against all the data, a stretch at a time: a panel stays in the first cache
/// for the whole block, and a stretch in the second while its candidates are measured.
class BlockJoin {
 public:
  BlockJoin(const Workload& workload, const Verifier& verifier, const Sieve* sieve,
            std::span<const RowId> queries, std::size_t first_tile)
      : workload_(workload),
        verifier_(verifier),
        sieve_(sieve),
        queries_(queries),
        first_tile_(first_tile),
        candidates_(queries.size()),
        matches_(queries.size()) {}

  /// Returns the number of distances computed in full. `max_pairs` bounds this block's memory.
  std::size_t run(const RowMask& wanted, std::size_t max_pairs, const Progress& progress) {
    const bool triangle = workload_.self_join() && !workload_.both_ways &&
                          !workload_.query_filter && !workload_.data_filter;
    const std::size_t panels = round_up(workload_.data->rows(), kPanelRows) / kPanelRows;
    const std::size_t stretch =
        sieve_ != nullptr ? 256 : 1 + (std::size_t{1} << 13U) / workload_.data->row_bytes();
    std::size_t measured = 0;
    for (std::size_t begin = triangle ? queries_.front() / kPanelRows : 0; begin < panels;
         begin += stretch) {
      progress.check();
      for (std::size_t panel = begin; panel < std::min(panels, begin + stretch); ++panel)
        sift(panel);
      std::size_t pairs = 0;
      for (std::size_t i = 0; i < queries_.size(); ++i) {
        if (!wanted[queries_[i]]) candidates_[i].clear();
        measured += verifier_.verify(queries_[i], candidates_[i], matches_[i]);
        pairs += matches_[i].size();
      }
      if (pairs > max_pairs) break;  // the collector refuses them
    }
    return measured;
  }

  [[nodiscard]] std::span<const Match> matches(std::size_t index) const { return matches_[index]; }

 private:
  void sift(std::size_t panel) {
    std::array<std::uint32_t, kTileQueries> masks{};
    masks.fill(~0U);
    for (std::size_t first = 0; first < queries_.size(); first += kTileQueries) {
      if (sieve_ != nullptr) sieve_->test(first_tile_ + first / kTileQueries, panel, masks.data());
      std::uint32_t any = 0;
      for (const std::uint32_t mask : masks) any |= mask;
      for (std::size_t q = 0; any != 0 && q < kTileQueries && first + q < queries_.size(); ++q) {
        for (std::uint32_t mask = masks[q]; mask != 0; mask &= mask - 1) {
          candidates_[first + q].push_back(static_cast<RowId>(panel * kPanelRows) +
                                           std::countr_zero(mask));
        }
      }
    }
  }

  const Workload& workload_;
  const Verifier& verifier_;
  const Sieve* sieve_;
  std::span<const RowId> queries_;
  std::size_t first_tile_;
  std::vector<std::vector<RowId>> candidates_;
  std::vector<std::vector<Match>> matches_;
};

/// For each wanted query, the number of rows that could be its result.
void count_examined(const Workload& workload, const RowMask& wanted, JoinResult& result) {
  std::uint32_t offered = 0;
  for (RowId row = 0; row < workload.data->rows(); ++row) offered += workload.offers(row) ? 1 : 0;
  std::uint32_t on_both_sides = 0;
  for (RowId query = 0; query < wanted.size(); ++query) {
    const bool is_data = workload.self_join() && workload.offers(query);
    if (is_data && workload.asks(query)) ++on_both_sides;
    if (!wanted[query]) continue;
    result.work[query].expansion = offered - (!is_data             ? 0
                                              : workload.both_ways ? 1
                                                                   : on_both_sides);
    result.stats.distances += result.work[query].expansion;
  }
}

}  // namespace

struct ExactJoin::Prepared {
  Workload workload;
  double threshold = 0;
  /// Ascending, as the sieve holds them.
  std::vector<RowId> rows;
  ExactPlan plan;
  std::unique_ptr<Sieve> sieve;
};

ExactJoin::ExactJoin(const Workload& workload, double threshold, const RunOptions& options,
                     const Progress& progress)
    : prepared_(std::make_unique<Prepared>(Prepared{workload, threshold})) {
  std::vector<RowId>& rows = prepared_->rows;
  const RowMask wanted = wanted_queries(workload, options);
  for (RowId row = 0; row < wanted.size(); ++row) {
    if (wanted[row]) rows.push_back(row);
  }
  progress.report("Planning the exact join", 0);
  prepared_->plan = plan_exact_join(workload, threshold, rows.size(), progress);
  prepared_->sieve = make_sieve(prepared_->plan, workload, rows, threshold, progress);
}

ExactJoin::~ExactJoin() = default;

JoinResult ExactJoin::run(const RunOptions& options, const Progress& progress) const {
  const Stopwatch clock;
  const Prepared& join = *prepared_;
  const Verifier verifier(join.workload, join.threshold);
  const RowMask wanted = wanted_queries(join.workload, options);
  const auto is_wanted = [&](RowId row) { return wanted[row]; };
  // From the tile of the first query that is wanted to the last one.
  const std::size_t first_tile =
      (std::ranges::find_if(join.rows, is_wanted) - join.rows.begin()) / kTileQueries;
  std::span rows = std::span(join.rows).subspan(first_tile * kTileQueries);
  while (!rows.empty() && !wanted[rows.back()]) rows = rows.first(rows.size() - 1);

  PairCollector pairs(wanted.size(), options.max_pairs);
  std::atomic<std::size_t> measured{0};
  const auto join_block = [&](std::size_t begin, std::size_t end, int worker) {
    BlockJoin block(join.workload, verifier, join.sieve.get(), rows.subspan(begin, end - begin),
                    first_tile + begin / kTileQueries);
    measured += block.run(wanted, options.max_pairs, progress);
    for (std::size_t i = begin; i < end; ++i) pairs.add(worker, rows[i], block.matches(i - begin));
  };
  const std::size_t block_size =
      round_up(std::min<std::size_t>(1 + rows.size() / (4 * thread_count()), 128), kTileQueries);
  parallel_for(rows.size(), block_size, join_block, progress, "Exact join");

  JoinResult result{pairs.finish(), std::vector<QueryWork>(wanted.size())};
  count_examined(join.workload, wanted, result);
  result.stats.queries = std::ranges::count_if(rows, is_wanted);
  const double share = static_cast<double>(result.stats.queries) /
                       std::max(static_cast<double>(join.rows.size()), 1.0);
  result.stats.work =
      share * join.plan.fixed_work + join.plan.work_per_distance * static_cast<double>(measured);
  result.stats.threads = thread_count();
  result.stats.seconds = clock.seconds();
  return result;
}

JoinResult exact_join(const Workload& workload, double threshold, const RunOptions& options,
                      const Progress& progress) {
  const Stopwatch clock;
  JoinResult result = ExactJoin(workload, threshold, options, progress).run(options, progress);
  result.stats.seconds = clock.seconds();
  return result;
}

std::vector<Match> exact_nearest(const Workload& workload, RowId query, std::size_t k) {
  std::vector<RowId> rows = offered_rows(workload);
  if (workload.self_join()) std::erase(rows, query);
  std::vector<float> squares(rows.size());
  Space({workload.data}).squared(workload.queries->row(query), rows, squares.data());
  std::vector<Neighbour> all(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) all[i] = {squares[i], rows[i]};
  std::vector<Match> nearest(std::min(k, all.size()));
  std::partial_sort(all.begin(), all.begin() + std::ssize(nearest), all.end());
  for (std::size_t i = 0; i < nearest.size(); ++i)
    nearest[i] = {all[i].node, plain_distance(workload.metric, all[i].squared)};
  return nearest;
}

std::vector<Match> exact_matches(const Workload& workload, double threshold, RowId query) {
  const Verifier verifier(workload, threshold);
  if (!workload.asks(query)) return {};
  // A few megabytes a run, so that small sets wake no other thread.
  const std::size_t run = 1 + (std::size_t{4} << 20U) / workload.data->row_bytes();
  std::vector<std::vector<Match>> found(1 + workload.data->rows() / run);
  parallel_for(workload.data->rows(), run, [&](std::size_t begin, std::size_t end, int) {
    std::vector<RowId> rows(end - begin);
    std::iota(rows.begin(), rows.end(), static_cast<RowId>(begin));
    verifier.verify(query, rows, found[begin / run]);
  });
  std::vector<Match> matches;
  for (const auto& part : found) matches.insert(matches.end(), part.begin(), part.end());
  return matches;
}

}  // namespace joinscope
