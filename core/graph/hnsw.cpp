// hnswlib's own parallel insertion gives another graph on every run. Here a batch of rows searches
// the graph as it stands in parallel, and is then linked in row order, both by hnswlib's routines.
#define NO_MANUAL_VECTORIZATION  // its kernels are fixed at compile time; ours stand in
#include <hnswlib/hnswlib.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <optional>

#include "core/graph/builders.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

using Hnsw = hnswlib::HierarchicalNSW<float>;
using Candidates = decltype(std::declval<Hnsw>().searchBaseLayer(0, nullptr, 0));

constexpr std::size_t kBatchRows = 64;

/// Where set, it gets each row that hnswlib measures on this thread, in a build that is observed.
thread_local std::vector<const void*>* measured_rows = nullptr;

class KernelSpace : public hnswlib::SpaceInterface<float> {
 public:
  KernelSpace(const Space& space, bool observed)
      : shape_{space.dimension(), best_kernels().of(space.form()).squares},
        row_bytes_(space.row_bytes()),
        observed_(observed) {}

  /// Rounded up, as hnswlib stores its own numbers after each vector.
  std::size_t get_data_size() override { return (row_bytes_ + 3) / 4 * 4; }
  hnswlib::DISTFUNC<float> get_dist_func() override {
    return observed_ ? &noted_distance : &distance;
  }
  void* get_dist_func_param() override { return &shape_; }

 private:
  struct Shape {
    std::size_t dimension;
    DistanceKernel kernel;
  };

  static float distance(const void* a, const void* b, const void* parameter) {
    const auto* shape = static_cast<const Shape*>(parameter);
    const auto* row = static_cast<const std::byte*>(b);
    float squared = 0;
    shape->kernel(static_cast<const std::byte*>(a), &row, 1, shape->dimension, &squared);
    return squared;
  }

  static float noted_distance(const void* a, const void* b, const void* parameter) {
    if (measured_rows != nullptr) measured_rows->push_back(b);
    return distance(a, b, parameter);
  }

  Shape shape_;
  std::size_t row_bytes_;
  bool observed_;
};

std::span<const NodeId> links_of(const Hnsw& hnsw, NodeId node, int level) {
  auto* list = hnsw.get_linklist_at_level(node, level);
  return {list + 1, hnsw.getListCount(list)};
}

/// Gives a row its record and its level, without links.
void enrol(Hnsw& hnsw, const Space& space, NodeId node) {
  std::memset(hnsw.get_linklist0(node), 0, hnsw.size_data_per_element_);
  std::memcpy(hnsw.getDataByInternalId(node), space.row(node), space.row_bytes());
  if (const int level = hnsw.getRandomLevel(hnsw.mult_); level > 0) {
    hnsw.linkLists_[node] = static_cast<char*>(std::calloc(level, hnsw.size_links_per_element_));
    if (hnsw.linkLists_[node] == nullptr) throw std::bad_alloc();
    hnsw.element_levels_[node] = level;
  }
  ++hnsw.cur_element_count;
}

std::vector<Neighbour> listed(Candidates rest) {
  std::vector<Neighbour> list;
  for (; !rest.empty(); rest.pop()) list.push_back({rest.top().first, rest.top().second});
  return list;
}

/// Tells the log how one node chooses its edges on one layer.
class ChoiceObserver {
 public:
  ChoiceObserver(BuildLog& log, const Hnsw& hnsw, const Space& space, NodeId node, int level)
      : log_(log), hnsw_(hnsw), space_(space), node_(node), level_(level) {
    if (log.follows(node)) measured_rows = &rows_;
  }
  ~ChoiceObserver() { measured_rows = nullptr; }
  ChoiceObserver(const ChoiceObserver&) = delete;
  ChoiceObserver& operator=(const ChoiceObserver&) = delete;

  /// After the search, and after the rows from `batch` on have joined its `candidates`.
  void gathered(const Candidates& candidates, NodeId batch) {
    measured_rows = nullptr;
    considered_ = listed(candidates);
    if (!log_.follows(node_)) return;
    NodeId via = kNoNode;
    for (const void* row : rows_) {
      const auto offset = static_cast<const char*>(row) - hnsw_.getDataByInternalId(0);
      const auto next = static_cast<NodeId>(offset / hnsw_.size_data_per_element_);
      if (via == kNoNode || !leads_to(via, next)) via = nearest_leading_to(next);
      add_candidate(next, BuildReason::kSearched, via);
    }
    for (NodeId earlier = batch; earlier < node_; ++earlier) {
      if (hnsw_.element_levels_[earlier] >= level_)
        add_candidate(earlier, BuildReason::kSameBatch, kNoNode);
    }
  }

  void chose(const Candidates& chosen) {
    std::vector<NodeId> kept;
    for (const Neighbour& near : listed(chosen)) kept.push_back(near.node);
    const bool few = considered_.size() < hnsw_.M_;
    log_.note_choice(space_, {node_, seen_.empty() ? considered_ : seen_, considered_, kept,
                              hnsw_.M_, static_cast<std::uint8_t>(level_),
                              few ? BuildReason::kFewCandidates : BuildReason::kUnblocked});
  }

 private:
  [[nodiscard]] bool leads_to(NodeId from, NodeId to) const {
    return std::ranges::count(links_of(hnsw_, from, level_), to) > 0;
  }

  /// A best-first search goes on from the nearest node that still leads somewhere new.
  [[nodiscard]] NodeId nearest_leading_to(NodeId next) const {
    Neighbour best{HUGE_VALF, kNoNode};
    for (const Neighbour& near : seen_) {
      if (near < best && leads_to(near.node, next)) best = near;
    }
    return best.node;
  }

  void add_candidate(NodeId other, BuildReason reason, NodeId via) {
    seen_.push_back({space_.squared(node_, other), other});
    log_.note(node_,
              {BuildAct::kCandidate, reason, static_cast<std::uint8_t>(level_), node_, other, via});
  }

  BuildLog& log_;
  const Hnsw& hnsw_;
  const Space& space_;
  NodeId node_;
  int level_;
  std::vector<const void*> rows_;
  std::vector<Neighbour> seen_;
  std::vector<Neighbour> considered_;
};

/// The neighbours of `node` on each of its levels, among the linked rows and those before it in
/// its batch.
std::vector<Candidates> find_links(Hnsw& hnsw, const Space& space, NodeId node, NodeId batch,
                                   BuildLog* log) {
  const int top = hnsw.element_levels_[node];
  std::vector<Candidates> found(top + 1);
  Neighbour start{space.squared(node, hnsw.enterpoint_node_), hnsw.enterpoint_node_};
  for (int level = hnsw.maxlevel_; level > top; --level) {
    for (NodeId from = kNoNode; from != start.node;) {
      from = start.node;
      if (log != nullptr) {
        log->note(node, {BuildAct::kDescend, BuildReason::kSearched,
                         static_cast<std::uint8_t>(level), node, from});
      }
      for (const NodeId next : links_of(hnsw, from, level)) {
        start = std::min(start, {space.squared(node, next), next});
      }
    }
  }
  for (int level = top; level >= 0; --level) {
    Candidates& candidates = found[level];
    std::optional<ChoiceObserver> observer;
    if (log != nullptr) observer.emplace(*log, hnsw, space, node, level);
    if (level <= hnsw.maxlevel_) {
      candidates = hnsw.searchBaseLayer(start.node, space.row(node), level);
      for (Candidates rest = candidates; level > 0 && !rest.empty(); rest.pop()) {
        start.node = rest.top().second;  // the nearest comes last
      }
    }
    for (NodeId earlier = batch; earlier < node; ++earlier) {
      if (hnsw.element_levels_[earlier] < level) continue;
      candidates.emplace(space.squared(node, earlier), earlier);
      if (candidates.size() > hnsw.ef_construction_) candidates.pop();
    }
    if (observer) observer->gathered(candidates, batch);
    hnsw.getNeighborsByHeuristic2(candidates, hnsw.M_);
    if (observer) observer->chose(candidates);
  }
  return found;
}

/// A node that a new one has chosen, with the list that it had until then.
using EarlierList = std::pair<NodeId, std::vector<NodeId>>;

std::vector<EarlierList> lists_of(const Hnsw& hnsw, const Candidates& chosen, int level) {
  std::vector<EarlierList> lists;
  for (const Neighbour& near : listed(chosen)) {
    const auto links = links_of(hnsw, near.node, level);
    lists.emplace_back(near.node, std::vector(links.begin(), links.end()));
  }
  std::ranges::reverse(lists);
  return lists;
}

void note_reverse_edges(BuildLog& log, const Hnsw& hnsw, const Space& space, NodeId node, int level,
                        std::span<const EarlierList> lists) {
  const auto layer = static_cast<std::uint8_t>(level);
  for (const auto& [chosen, before] : lists) {
    log.note(node, {BuildAct::kLink, BuildReason::kReverse, layer, chosen, node});
    const auto after = links_of(hnsw, chosen, level);
    if (after.size() > before.size()) continue;
    std::vector<Neighbour> held{{space.squared(chosen, node), node}};
    for (const NodeId next : before) held.push_back({space.squared(chosen, next), next});
    log.note_shortening(node, space, {chosen, held, held, after, before.size(), layer});
  }
}

void link(Hnsw& hnsw, const Space& space, NodeId node, std::vector<Candidates>& found,
          BuildLog* log) {
  const int top = hnsw.element_levels_[node];
  for (int level = 0; level <= top; ++level) {
    if (found[level].empty()) continue;
    std::vector<EarlierList> lists;
    if (log != nullptr) lists = lists_of(hnsw, found[level], level);
    hnsw.mutuallyConnectNewElement(space.row(node), node, found[level], level, false);
    if (log != nullptr) note_reverse_edges(*log, hnsw, space, node, level, lists);
  }
  if (top > hnsw.maxlevel_) {
    hnsw.maxlevel_ = top;
    hnsw.enterpoint_node_ = node;
  }
}

Draft draft_of(const Hnsw& hnsw) {
  Draft draft{.edges = EdgeLists(hnsw.cur_element_count), .entry = hnsw.enterpoint_node_};
  draft.layers.resize(hnsw.maxlevel_);
  for (NodeId node = 0; node < draft.edges.size(); ++node) {
    for (int level = 0; level <= hnsw.element_levels_[node]; ++level) {
      const auto links = links_of(hnsw, node, level);
      std::vector<NodeId> list(links.begin(), links.end());
      if (level == 0) {
        draft.edges[node] = std::move(list);
      } else {
        draft.layers[level - 1].emplace_back(node, std::move(list));
      }
    }
  }
  return draft;
}

Draft build_hnsw(const Space& space, const IndexOptions& options, const Progress& progress,
                 BuildLog* log) {
  require_memory(static_cast<double>(space.size() * (space.row_bytes() + 8 * options.hnsw_links)),
                 "building the HNSW index");
  KernelSpace kernel_space(space, log != nullptr);
  Hnsw hnsw(&kernel_space, space.size(), options.hnsw_links, options.hnsw_beam, options.seed);
  enrol(hnsw, space, 0);
  hnsw.enterpoint_node_ = 0;
  hnsw.maxlevel_ = hnsw.element_levels_[0];
  for (NodeId batch = 1; batch < space.size();) {
    progress.report("Inserting rows", batch / static_cast<double>(space.size()));
    std::vector<std::vector<Candidates>> found(std::min(kBatchRows, space.size() - batch));
    for (NodeId i = 0; i < found.size(); ++i) enrol(hnsw, space, batch + i);
    parallel_for(found.size(), 1, [&](std::size_t i, std::size_t, int) {
      found[i] = find_links(hnsw, space, batch + static_cast<NodeId>(i), batch, log);
    });
    for (auto& links : found) link(hnsw, space, batch++, links, log);
  }
  return draft_of(hnsw);
}

/// Rows are inserted in order, and sorted ones would link up as a chain.
std::vector<NodeId> shuffled(const Space& /*space*/, std::vector<NodeId> nodes, std::uint64_t seed,
                             const Progress& /*progress*/) {
  std::vector<NodeId> order = Random(seed).sample(nodes.size(), nodes.size());
  for (NodeId& place : order) place = nodes[place];
  return order;
}

std::vector<std::size_t> hnsw_settings(const IndexOptions& options) {
  return {options.hnsw_links, options.hnsw_beam};
}

LinkRules hnsw_link_rules(const IndexOptions& options, std::size_t level) {
  return {options.hnsw_beam, options.hnsw_beam, options.hnsw_links,
          options.hnsw_links * (level == 0 ? 2 : 1)};
}

}  // namespace

const IndexBuilder kHnswBuilder{shuffled, build_hnsw, hnsw_settings, hnsw_link_rules, 5000};

}  // namespace joinscope
