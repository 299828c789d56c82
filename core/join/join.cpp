#include "core/join/join.hpp"

#include <fmt/format.h>

#include "core/join/exact/exact.hpp"
#include "core/join/library/library_search.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/join/model/pair_lists.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/top_k.hpp"
#include "core/join/walk/pipeline.hpp"
#include "core/join/walk/tree_schedule.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/fetch.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

/// One graph join, over all workers.
class GraphJoin {
 public:
  GraphJoin(const JoinInputs& inputs, const Walk& config, const Question& question,
            const RunOptions& options)
      : inputs_(inputs),
        time_phases_(options.time_phases),
        wanted_(wanted_queries(inputs.workload, options)),
        pairs_(wanted_.size(), options.max_pairs),
        work_(wanted_.size()) {
    workers_.reserve(thread_count());
    for (int i = 0; i < thread_count(); ++i) workers_.push_back({{inputs, config, question}});
  }

  void run_in_any_order(const Progress& progress) {
    std::vector<RowId> rows;
    for (RowId place = 0; place < wanted_.size(); ++place) {
      const RowId row = inputs_.schedule ? (*inputs_.schedule)[place] : place;
      if (wanted_[row]) rows.push_back(row);
    }
    const auto run_rows = [&](std::size_t begin, std::size_t end, int worker) {
      for (std::size_t i = begin; i < end; ++i) {
        progress.check();
        if (i + 2 < end) fetch_list(rows[i + 2], workers_[worker].walk);
        if (i + 1 < end) fetch_rows(rows[i + 1], workers_[worker].walk);
        run_query(rows[i], {}, worker);
      }
    };
    const std::size_t grain = std::clamp<std::size_t>(rows.size() / (64 * workers_.size()), 1, 64);
    parallel_for(rows.size(), grain, run_rows, progress, "Joining");
  }

  void run_in_tree_order(const Progress& progress) {
    const QueryTree& tree = *inputs_.tree;
    RowMask needed = wanted_;
    for (auto row = tree.order.rbegin(); row != tree.order.rend(); ++row) {
      if (needed[*row] && tree.parent[*row] != kNoRow) needed[tree.parent[*row]] = true;
    }
    const auto body = [this](RowId query, std::span<const NodeId> inherited, int worker) {
      return run_query(query, inherited, worker);
    };
    run_down_tree(tree, needed, body, progress);
  }

  JoinResult finish() {
    JoinStats stats{.threads = static_cast<int>(workers_.size())};
    for (const Worker& worker : workers_) {
      stats.queries += worker.stats.queries;
      stats.distances += worker.stats.distances;
      stats.hybrid_queries += worker.stats.hybrid_queries;
      stats.cache_bytes += worker.stats.cache_bytes;
      stats.greedy_seconds += worker.stats.greedy_seconds;
      stats.expansion_seconds += worker.stats.expansion_seconds;
    }
    stats.work = static_cast<double>(stats.distances);
    return {pairs_.finish(Within{}), std::move(work_), stats};
  }

 private:
  struct Worker {
    Walker<NoObserver> walk;
    JoinStats stats;
  };

  /// At tight thresholds a query is a handful of distances, each a wait for memory. So its list is
  /// asked for two queries ahead, and its row and the start of its neighbours' one ahead.
  static void fetch_list(RowId query, const Walker<NoObserver>& walk) {
    if (const NodeId node = walk.roles.query_node(query); node != kNoNode) {
      __builtin_prefetch(walk.graph.edges[node].data());
    }
  }

  static void fetch_rows(RowId query, const Walker<NoObserver>& walk) {
    fetch_row(walk.inputs.workload.queries->row(query), walk.space.row_bytes());
    if (walk.config.sharing != Sharing::kSelf) return;
    for (const NodeId next : walk.graph.edges[walk.roles.query_node(query)]) {
      fetch_line(walk.space.row(next));
    }
  }

  std::span<const NodeId> run_query(RowId query, std::span<const NodeId> inherited, int worker) {
    Walker<NoObserver>& walk = workers_[worker].walk;
    JoinStats& stats = workers_[worker].stats;
    std::optional<Stopwatch> clock;
    if (time_phases_ && wanted_[query]) clock.emplace();
    answer(walk, query, inherited, [&](Phase phase) {
      if (!clock) return;
      (phase == Phase::kGreedy ? stats.greedy_seconds : stats.expansion_seconds) +=
          clock->seconds();
      clock.emplace();
    });
    if (wanted_[query]) {
      pairs_.add(worker, query, walk.matches);
      work_[query] = walk.work;
      ++stats.queries;
      stats.distances += walk.work.distances();
      stats.hybrid_queries += walk.work.hybrid ? 1 : 0;
      stats.cache_bytes += walk.shared_seeds.size() * sizeof(NodeId);
    }
    return walk.shared_seeds;
  }

  const JoinInputs& inputs_;
  bool time_phases_;
  RowMask wanted_;
  PairCollector pairs_;
  std::vector<QueryWork> work_;
  std::vector<Worker> workers_;
};

JoinResult walk_graph(const JoinInputs& inputs, const Walk& config, const Question& question,
                      const RunOptions& options, const Progress& progress) {
  GraphJoin join(inputs, config, question, options);
  if (!config.shares_work()) {
    join.run_in_any_order(progress);
    return join.finish();
  }
  join.run_in_tree_order(progress);
  JoinResult result = join.finish();
  result.stats.order_seconds = inputs.tree->seconds;
  result.stats.work += static_cast<double>(inputs.tree->distances);
  return result;
}

/// Adds the pairs of the rows that the amendments have joined exactly.
void follow_up(const JoinInputs& inputs, const Question& question, const RunOptions& options,
               JoinResult& result, const Progress& progress) {
  const Amendments& amendments = inputs.amendments;
  if (amendments.queries.empty() && amendments.rows.empty()) return;
  const auto add = [&](const JoinResult& more, std::span<const RowId> queries, std::size_t rows) {
    result.pairs = united(result.pairs, more.pairs);
    for (const RowId query : queries)
      result.work[query].expansion += static_cast<std::uint32_t>(rows);
    result.stats.distances += queries.size() * rows;
    result.stats.work += more.stats.work;
  };
  RunOptions dense{std::vector<RowId>(), options.max_pairs};
  RunOptions others = dense;
  for (const RowId query : flagged_rows(wanted_queries(inputs.workload, options)))
    (std::ranges::binary_search(amendments.queries, query) ? dense : others).rows->push_back(query);
  if (!dense.rows->empty())
    add(exact_join_of_queries(inputs, question, dense, progress), *dense.rows,
        offered_rows(inputs.workload).size());
  if (!amendments.rows.empty())
    add(exact_join_of_data(inputs.workload, question, amendments.rows, others, progress),
        *others.rows, amendments.rows.size());
}

}  // namespace

Method checked_config(const JoinInputs& inputs, Method config, const Question& question) {
  if (const auto reason = refusal(config, inputs.workload, question)) throw UsageError(*reason);
  const auto require = [](bool present, std::string_view what) {
    if (!present) throw Error(fmt::format("these settings need {}, which is not built", what));
  };
  require(!config.probes() || inputs.cells, "a partition into cells");
  if (!config.walks()) return config;
  if (config.nnmap() && config.walk().sharing == Sharing::kNone && inputs.tree)
    config.walk().sharing = Sharing::kSoft;
  require(inputs.index != nullptr, "an index");
  require(!config.merged() || inputs.index->space.first_of(inputs.workload.queries),
          "a merged index");
  require(!config.shares_work() || inputs.tree, "an order of the queries");
  require(config.walk().hybrid != Hybrid::kAdaptive || inputs.ood, "a table of OOD scores");
  require(!config.nnmap() || inputs.nn_map, "an NN-Map");
  return config;
}

JoinResult exact_join_of_queries(const JoinInputs& inputs, const Question& question,
                                 const RunOptions& options, const Progress& progress) {
  return inputs.cells ? inputs.cells->run(inputs.workload, question, options, HUGE_VAL, progress)
                      : exact_join(inputs.workload, question, options, progress);
}

JoinResult exact_join_of_data(Workload workload, const Question& question,
                              std::span<const RowId> rows, const RunOptions& options,
                              const Progress& progress) {
  RowMask chosen(workload.data->rows());
  for (const RowId row : rows) chosen[row] = workload.offers(row);
  workload.data_filter = std::make_shared<const RowMask>(std::move(chosen));
  return exact_join(workload, question, options, progress);
}

JoinResult run_join(const JoinInputs& inputs, const Method& config, const Question& question,
                    const RunOptions& options, const Progress& progress) {
  const Method checked = checked_config(inputs, config, question);
  if (config.exact()) return exact_join(inputs.workload, question, options, progress);
  if (const LibraryIndex* staged = staged_index(inputs, config, question)) {
    return replay_library(*staged, inputs.workload,
                          {question.k(), search_width(inputs.workload, config)}, options, progress);
  }
  if (config.walks() && question.is_nearest())
    return search_all(inputs, config.walk(), question.k(), options, progress);
  const Stopwatch clock;
  const bool lists_once = !options.rows && searches_from_both_rows(inputs.workload, config);
  const JoinInputs walked = lists_once ? inputs.each_way() : inputs;
  JoinResult result;
  if (config.probes()) {
    RunOptions probing = options;
    probing.all_rows_search = options.all_rows_search || lists_once;
    result =
        inputs.cells->run(walked.workload, question, probing, inputs.amendments.widening, progress);
    // Only `online` has its cells ahead of the join.
    result.stats.order_seconds = config.online() ? 0 : inputs.cells->sorting_seconds();
  } else {
    result = walk_graph(walked, checked.walk(), question, options, progress);
  }
  follow_up(walked, question, options, result, progress.silent());
  if (lists_once) result.pairs = listed_once(inputs.workload, result.pairs);
  result.stats.seconds = clock.seconds() + result.stats.order_seconds;
  return result;
}

}  // namespace joinscope
