#include "core/join/exact/exact.hpp"

#include <algorithm>

#include "core/api/rows.hpp"
#include "core/join/exact/exact_plan.hpp"
#include "core/join/exact/scan.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/disk_rows.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

bool has_blocks(const Workload& workload) {
  return workload.condition && !workload.condition->data_blocks().empty();
}

/// So that the rows which a condition lets a query meet lie together.
std::vector<RowId> in_block_order(std::vector<RowId> rows, const Workload& workload, bool of_data) {
  if (!has_blocks(workload)) return rows;
  const auto blocks =
      of_data ? workload.condition->data_blocks() : workload.condition->query_blocks();
  std::ranges::stable_sort(rows, {}, [&](RowId row) { return blocks[row]; });
  return rows;
}

/// Where the rows of this query's block begin and end, among `rows` in block order.
std::pair<std::size_t, std::size_t> block_of_query(const Workload& workload,
                                                   std::span<const RowId> rows, RowId query) {
  const auto blocks = workload.condition->data_blocks();
  const auto block = std::ranges::equal_range(rows, workload.condition->query_blocks()[query], {},
                                              [&](RowId row) { return blocks[row]; });
  return {block.begin() - rows.begin(), block.end() - rows.begin()};
}

void count_examined_in_blocks(const Workload& workload, std::span<const RowId> rows,
                              const RowMask& wanted, JoinResult& result) {
  for (const RowId query : flagged_rows(wanted)) {
    const auto [first, last] = block_of_query(workload, rows, query);
    result.work[query].expansion = static_cast<std::uint32_t>(last - first);
    result.stats.distances += last - first;
  }
}

/// A query's work is all its partners, as in its trace. The total counts each pair once.
void count_examined(const Workload& workload, const RowMask& wanted, JoinResult& result) {
  std::uint32_t offered = 0;
  for (RowId row = 0; row < workload.data->rows(); ++row) offered += workload.offers(row) ? 1 : 0;
  std::uint32_t on_both_sides = 0;
  for (RowId query = 0; query < wanted.size(); ++query) {
    const bool is_data = workload.self_join() && workload.offers(query);
    if (is_data && workload.asks(query)) ++on_both_sides;
    if (!wanted[query]) continue;
    result.work[query].expansion = offered - (is_data ? 1 : 0);
    result.stats.distances +=
        is_data && !workload.both_ways ? offered - on_both_sides : result.work[query].expansion;
  }
}

bool is_joined_in_parts(const Workload& workload) {
  const VectorSet& data = *workload.data;
  if (data.on_disk() != nullptr) return !RowCopy::is_small(data, offered_rows(workload).size());
  return CellJoin::stays_compact(data) && !has_blocks(workload);
}

}  // namespace

struct ExactJoin::Prepared {
  Workload workload;
  Question question;
  ExactPlan plan;
  EncodedRows queries;
  PackedRows data;
  /// In place of all that, for data whose codes would take too much memory.
  std::optional<CellJoin> in_parts;
};

ExactJoin::ExactJoin(const Workload& workload, const Question& question, const RunOptions& options,
                     const Progress& progress)
    : prepared_(std::make_unique<Prepared>(Prepared{workload, question})) {
  static_cast<void>(Threshold(workload, question));  // refuses a threshold that is none
  Prepared& join = *prepared_;
  if (is_joined_in_parts(workload)) {
    join.in_parts.emplace(workload, question, CellOptions{.without_cells = true}, progress);
    return;
  }
  std::vector<RowId> rows =
      in_block_order(flagged_rows(wanted_queries(workload, options)), workload, false);
  progress.report("Planning the exact join", 0);
  join.plan = options.exact_plan ? *options.exact_plan
                                 : plan_exact_join(workload, question, rows.size(), progress);
  const PreFilter& pre_filter = *join.plan.pre_filter;
  const auto encoded = [&](const VectorSetPtr& set, std::vector<RowId> chosen, bool as_queries) {
    return set->on_disk() != nullptr
               ? EncodedRows{.rows = std::move(chosen), .source = set}
               : pre_filter.encode(*set, std::move(chosen), as_queries, progress);
  };
  join.queries =
      encoded(workload.data, in_block_order(offered_rows(workload), workload, true), false);
  pre_filter.pack_data(join.queries, first_places(join.queries.rows.size()), join.data);
  if (workload.self_join() && pre_filter.is_symmetric() && rows == join.data.rows) return;
  join.queries = {};
  join.queries = encoded(workload.queries, std::move(rows), true);
}

ExactJoin::~ExactJoin() = default;

JoinResult ExactJoin::run(const RunOptions& options, const Progress& progress) const {
  const Stopwatch clock;
  const Prepared& join = *prepared_;
  const Workload& workload = join.workload;
  const RowMask wanted = wanted_queries(workload, options);
  if (join.in_parts) {
    JoinResult result = join.in_parts->run(workload, join.question, options, HUGE_VAL, progress);
    result.stats.distances = 0;
    count_examined(workload, wanted, result);
    return result;
  }
  std::vector<std::uint32_t> places = first_places(join.queries.rows.size());
  std::erase_if(places, [&](std::uint32_t place) { return !wanted[join.queries.rows[place]]; });
  const bool triangle = workload.lists_upwards();

  PairCollector pairs(wanted.size(), options.max_pairs);
  std::vector<Scan> scans(thread_count(),
                          Scan(workload, join.question, *join.plan.pre_filter, join.queries));
  const auto join_block = [&](std::size_t begin, std::size_t end, int worker) {
    Scan& scan = scans[worker];
    const std::vector<RowId>& rows = join.data.rows;
    const RowId leading = join.queries.rows[places[begin]];
    std::size_t first = triangle ? std::ranges::lower_bound(rows, leading) - rows.begin() : 0;
    std::size_t last = rows.size();
    if (has_blocks(workload)) {
      first = block_of_query(workload, rows, leading).first;
      last = block_of_query(workload, rows, join.queries.rows[places[end - 1]]).second;
    }
    scan.run(std::span(places).subspan(begin, end - begin), join.data, first, {}, options.max_pairs,
             progress, last);
    for (std::size_t i = begin; i < end; ++i) {
      const RowId query = join.queries.rows[places[i]];
      pairs.add(worker, query, scan.as_matches(query, scan.found(i - begin)));
    }
  };
  const std::size_t block =
      round_up(std::min(1 + places.size() / (4 * scans.size()), Scan::kBlock), kTileQueries);
  parallel_for(places.size(), block, join_block, progress, "Exact join");

  JoinResult result{pairs.finish(join.question), std::vector<QueryWork>(wanted.size())};
  if (has_blocks(workload)) {
    count_examined_in_blocks(workload, join.data.rows, wanted, result);
  } else {
    count_examined(workload, wanted, result);
  }
  result.stats.queries = places.size();
  result.stats.work = join.plan.fixed_work() * static_cast<double>(places.size()) /
                      std::max(static_cast<double>(join.queries.rows.size()), 1.0);
  for (const Scan& scan : scans)
    result.stats.work += join.plan.work_per_distance * static_cast<double>(scan.measured());
  result.stats.threads = thread_count();
  result.stats.seconds = clock.seconds();
  return result;
}

JoinResult exact_join(const Workload& workload, const Question& question, const RunOptions& options,
                      const Progress& progress) {
  const Stopwatch clock;
  JoinResult result = ExactJoin(workload, question, options, progress).run(options, progress);
  result.stats.seconds = clock.seconds();
  return result;
}

std::vector<Match> exact_nearest(const Workload& workload, RowId query, std::size_t k) {
  return ranked(exact_matches(workload.each_way(), Nearest{k}, query));
}

std::vector<Match> exact_matches(const Workload& workload, const Question& question, RowId query) {
  const PreFilter none;
  const EncodedRows asking{{query}};
  Scan merger(workload, question, none, asking);
  if (!workload.asks(query)) return {};
  // A few megabytes a run, so that small sets wake no other thread.
  const std::size_t run = 1 + (std::size_t{4} << 20U) / workload.data->row_bytes();
  std::vector<std::vector<Neighbour>> found(1 + workload.data->rows() / run);
  parallel_for(workload.data->rows(), run, [&](std::size_t begin, std::size_t end, int) {
    PackedRows data;
    for (auto row = static_cast<RowId>(begin); row < end; ++row) {
      if (workload.offers(row)) data.rows.push_back(row);
    }
    Scan scan(workload, question, none, asking);
    scan.run(first_places(1), data, 0, {}, SIZE_MAX, {});
    found[begin / run] = std::move(scan.found(0));
  });
  std::vector<Neighbour> all;
  for (const auto& part : found) all.insert(all.end(), part.begin(), part.end());
  const std::span<const Match> matches = merger.as_matches(query, all);
  return {matches.begin(), matches.end()};
}

}  // namespace joinscope
