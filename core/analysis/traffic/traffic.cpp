#include "core/analysis/traffic/traffic.hpp"

#include <algorithm>
#include <atomic>
#include <map>

#include "core/io/write/record_writer.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/walk/nearest_search.hpp"
#include "core/join/walk/pipeline.hpp"
#include "core/join/walk/tree_schedule.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

/// The observer of one worker.
struct TrafficCounter {
  static constexpr bool kRecords = true;

  void watch(const Graph& walked, std::vector<std::uint32_t>& shared_edge_counts) {
    graph = &walked;
    edge_counts = shared_edge_counts;
    visits.resize(walked.size());
    found_from.resize(walked.size(), kNoNode);
  }

  void record(const TraceEvent& event) {
    if (event.kind == EventKind::kDistance) {
      ++visits[event.node];
      found_from[event.node] = event.from;
      ++(event.phase == Phase::kExpansion ? phases.expansion
         : event.phase == Phase::kGreedy  ? phases.greedy
                                          : phases.seeding);
    } else if (event.kind == EventKind::kSeed) {
      found_from[event.node] = kNoNode;
    } else if (event.kind == EventKind::kPop) {
      // The descent expands one node on several layers, and has come to it only once.
      const NodeId from = std::exchange(found_from[event.node], kNoNode);
      if (from != kNoNode) follow(from, event.node);
    }
  }

  void follow(NodeId from, NodeId to) {
    const auto list = graph->edges[from];
    if (const auto place = std::ranges::find(list, to); place != list.end()) {
      const std::size_t edge = graph->edges.offsets()[from] + (place - list.begin());
      std::atomic_ref(edge_counts[edge]).fetch_add(1, std::memory_order_relaxed);
    } else {
      ++upper_edges[{from, to}];
    }
  }

  const Graph* graph = nullptr;
  /// For each edge of the base layer. All workers share it, as it is large.
  std::span<std::uint32_t> edge_counts;
  std::map<std::pair<NodeId, NodeId>, std::uint32_t> upper_edges;
  std::vector<std::uint32_t> visits;
  std::vector<NodeId> found_from;
  PhaseDistances phases;
};

auto ends_of(const EdgeTraffic& edge) {
  return std::pair(edge.from, edge.to);
}

/// Keeps the `most` largest by `size`, in descending order. Ties keep their order.
template <class Item, class Size>
void keep_largest(std::vector<Item>& items, std::size_t most, Size size) {
  const auto magnitude = [&](const Item& item) { return std::abs(std::invoke(size, item)); };
  std::ranges::stable_sort(items, std::greater{}, magnitude);
  items.resize(std::min(most, items.size()));
}

class WalkTraffic {
 public:
  WalkTraffic(const JoinInputs& inputs, Traffic& traffic)
      : inputs_(inputs),
        graph_(inputs.index->graph),
        traffic_(traffic),
        edge_counts_(graph_.edges.edge_count()) {}

  void count_join(const Walk& config, const Question& question, const Progress& progress) {
    std::vector<Walker<TrafficCounter>> walkers;
    walkers.reserve(thread_count());
    for (int i = 0; i < thread_count(); ++i)
      walkers.emplace_back(inputs_, config, question).observer.watch(graph_, edge_counts_);
    const TreeBody body = [&](RowId query, std::span<const NodeId> inherited, int worker) {
      answer(walkers[worker], query, inherited, [](Phase) {});
      return std::span<const NodeId>(walkers[worker].shared_seeds);
    };
    if (config.shares_work()) {
      run_down_tree(*inputs_.tree, wanted_queries(inputs_.workload, {}), body, progress);
      traffic_.phases.ordering = inputs_.tree->distances;
    } else {
      for_each_query([&](RowId query, int worker) { body(query, {}, worker); }, progress);
    }
    for (const auto& walker : walkers) add(walker.observer);
  }

  void count_searches(const Walk& config, std::size_t k, const Progress& progress) {
    std::vector searches(thread_count(),
                         NearestSearch<TrafficCounter>(inputs_.workload, *inputs_.index));
    for (auto& search : searches) search.observer().watch(graph_, edge_counts_);
    for_each_query([&](RowId query, int worker) { searches[worker].run(query, config, k); },
                   progress);
    for (auto& search : searches) add(search.observer());
  }

  void list_edges() {
    std::vector<EdgeTraffic>& edges = traffic_.edges;
    // Once the list has been cut, nothing that is quieter than its end can stay in it.
    std::int64_t floor = 0;
    const auto list = [&](NodeId from, NodeId to, std::uint32_t count) {
      if (count <= floor) return;
      edges.push_back({traffic_.roles.locate(from), traffic_.roles.locate(to), count});
      if (edges.size() < 2 * Traffic::kMostEdges) return;
      keep_largest(edges, Traffic::kMostEdges, &EdgeTraffic::count);
      floor = edges.back().count;
    };
    for (const auto& [ends, count] : upper_edges_) list(ends.first, ends.second, count);
    std::size_t edge = 0;
    for (NodeId from = 0; from < graph_.size(); ++from) {
      for (const NodeId to : graph_.edges[from]) list(from, to, edge_counts_[edge++]);
    }
    keep_largest(edges, Traffic::kMostEdges, &EdgeTraffic::count);
    std::ranges::sort(edges, {}, ends_of);
  }

 private:
  void for_each_query(const std::function<void(RowId, int)>& run, const Progress& progress) const {
    const std::vector<RowId> rows = inputs_.workload.asked_rows();
    const auto run_rows = [&](std::size_t begin, std::size_t end, int worker) {
      for (std::size_t i = begin; i < end; ++i) run(rows[i], worker);
    };
    parallel_for(rows.size(), 16, run_rows, progress, "Counting the traffic");
  }

  void add(const TrafficCounter& counter) {
    for (NodeId node = 0; node < graph_.size(); ++node)
      traffic_.visits[node] += counter.visits[node];
    for (const auto& [ends, count] : counter.upper_edges) upper_edges_[ends] += count;
    traffic_.phases.seeding += counter.phases.seeding;
    traffic_.phases.greedy += counter.phases.greedy;
    traffic_.phases.expansion += counter.phases.expansion;
  }

  const JoinInputs& inputs_;
  const Graph& graph_;
  Traffic& traffic_;
  std::vector<std::uint32_t> edge_counts_;
  std::map<std::pair<NodeId, NodeId>, std::uint32_t> upper_edges_;
};

void add_scan(Traffic& traffic, std::span<const RowId> rows, std::size_t queries) {
  for (const RowId row : rows)
    traffic.visits[traffic.roles.data_node(row)] += static_cast<std::uint32_t>(queries);
  traffic.phases.scan += rows.size() * queries;
}

void count_probes(const JoinInputs& inputs, Traffic& traffic, const Progress& progress) {
  const std::vector<RowId> rows = inputs.workload.asked_rows();
  std::vector<std::uint32_t> probes(inputs.cells->cells());
  const auto probe = [&](std::size_t begin, std::size_t end, int /*worker*/) {
    for (std::size_t i = begin; i < end; ++i) {
      for (const CellId cell :
           inputs.cells->probed_cells(inputs.workload, rows[i], inputs.amendments.widening))
        std::atomic_ref(probes[cell]).fetch_add(1, std::memory_order_relaxed);
    }
  };
  parallel_for(rows.size(), 64, probe, progress, "Counting the traffic");
  for (CellId cell = 0; cell < probes.size(); ++cell)
    add_scan(traffic, inputs.cells->rows_of(cell), probes[cell]);
  traffic.phases.seeding = rows.size() * probes.size();
}

/// The rows that the check of the recall had joined exactly.
void count_follow_up(const JoinInputs& inputs, Traffic& traffic) {
  const auto dense = static_cast<std::size_t>(std::ranges::count_if(
      inputs.amendments.queries, [&](RowId query) { return inputs.workload.asks(query); }));
  add_scan(traffic, offered_rows(inputs.workload), dense);
  add_scan(traffic, inputs.amendments.rows, traffic.queries - dense);
}

}  // namespace

std::uint32_t Traffic::visits_to(RowRef row) const {
  const NodeId node = row.side == Side::kData    ? roles.data_node(row.row)
                      : row.side == Side::kQuery ? roles.query_node(row.row)
                                                 : row.row;
  return node < visits.size() ? visits[node] : 0;
}

Traffic count_traffic(const CheckedJoin& joined, const Question& question,
                      const Progress& progress) {
  const JoinInputs& inputs = joined.inputs;
  const Method method = checked_config(inputs, joined.method, question);
  const Space space = method.walks() ? inputs.index->space : Space({inputs.workload.data});
  Traffic traffic{inputs.workload,
                  question,
                  joined.method,
                  joined.stats.queries,
                  joined.pairs,
                  joined.check.recall,
                  NodeRoles(inputs.workload, space),
                  std::vector<std::uint32_t>(space.size())};
  if (method.exact()) {
    add_scan(traffic, offered_rows(inputs.workload), traffic.queries);
    return traffic;
  }
  if (method.probes()) {
    count_probes(inputs, traffic, progress);
  } else {
    traffic.entry = traffic.roles.locate(inputs.index->graph.entry);
    WalkTraffic walks(inputs, traffic);
    question.is_nearest() ? walks.count_searches(method.walk(), question.k(), progress)
                          : walks.count_join(method.walk(), question, progress);
    walks.list_edges();
  }
  count_follow_up(inputs, traffic);
  return traffic;
}

Traffic count_traffic(const Project& project, const JoinSpec& spec, const Progress& progress) {
  const PairSink ignore = [](const PairTable&) {};
  // The window shows the measured recall wherever it can, and this one stands beside that.
  const CheckOptions check{.complete = affords_exact(project, spec)};
  return count_traffic(checked_join(project, spec, ignore, check, progress.part(0, 0.4)),
                       spec.asked(), progress.part(0.4, 1));
}

Busiest busiest(const Traffic& traffic, const Traffic* baseline, std::size_t rows,
                std::size_t edges) {
  Busiest found;
  const auto add_rows = [&](Side side, const VectorSet& set) {
    for (RowRef row{side, 0}; row.row < set.rows(); ++row.row) {
      const std::int64_t before = baseline != nullptr ? baseline->visits_to(row) : 0;
      if (const std::int64_t visits = traffic.visits_to(row) - before; visits != 0)
        found.rows.push_back({row, visits});
    }
  };
  add_rows(Side::kData, *traffic.workload.data);
  if (!traffic.workload.self_join()) add_rows(Side::kQuery, *traffic.workload.queries);
  keep_largest(found.rows, rows, &RowTraffic::visits);

  found.edges = traffic.edges;
  for (const EdgeTraffic& before :
       baseline != nullptr ? std::span(baseline->edges) : std::span<const EdgeTraffic>()) {
    const auto now = std::ranges::lower_bound(traffic.edges, ends_of(before), {}, ends_of);
    if (now != traffic.edges.end() && ends_of(*now) == ends_of(before)) {
      found.edges[now - traffic.edges.begin()].count -= before.count;
    } else {
      found.edges.push_back({before.from, before.to, -before.count});
    }
  }
  std::erase_if(found.edges, [](const EdgeTraffic& edge) { return edge.count == 0; });
  keep_largest(found.edges, edges, &EdgeTraffic::count);
  return found;
}

void write_traffic(const std::filesystem::path& path, const Traffic& traffic, bool swapped) {
  RecordWriter records(path, {"set", "row", "visits"});
  for (NodeId node = 0; node < traffic.visits.size(); ++node) {
    const RowRef place = traffic.roles.locate(node);
    if (place.side == Side::kOther) {
      records.add(name_of(place.side));
      records.add(std::int64_t{node});
    } else {
      const bool is_data = place.side == Side::kData;
      records.add(name_of(is_data != swapped ? Side::kData : Side::kQuery));
      records.add(id_of(is_data ? *traffic.workload.data : *traffic.workload.queries, place.row));
    }
    records.add(std::int64_t{traffic.visits[node]});
  }
  records.commit();
}

}  // namespace joinscope
