// hnswlib's own parallel insertion gives another graph on every run. Here a batch of rows searches
// the graph as it stands in parallel, and is then linked in row order, both by hnswlib's routines.
#define NO_MANUAL_VECTORIZATION  // its kernels are fixed at compile time; ours stand in
#include <hnswlib/hnswlib.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "core/graph/builders.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

using Hnsw = hnswlib::HierarchicalNSW<float>;
using Candidates = decltype(std::declval<Hnsw>().searchBaseLayer(0, nullptr, 0));

constexpr std::size_t kBatchRows = 64;

class KernelSpace : public hnswlib::SpaceInterface<float> {
 public:
  explicit KernelSpace(const Space& space)
      : shape_{space.dimension(), best_kernels().distance(space.element_type())},
        row_bytes_(space.row_bytes()) {}

  /// Rounded up, as hnswlib stores its own numbers after each vector.
  std::size_t get_data_size() override { return (row_bytes_ + 3) / 4 * 4; }
  hnswlib::DISTFUNC<float> get_dist_func() override { return &distance; }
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

  Shape shape_;
  std::size_t row_bytes_;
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

/// The neighbours of `node` on each of its levels, among the linked rows and those before it in
/// its batch.
std::vector<Candidates> find_links(Hnsw& hnsw, const Space& space, NodeId node, NodeId batch) {
  const int top = hnsw.element_levels_[node];
  std::vector<Candidates> found(top + 1);
  Neighbour start{space.squared(node, hnsw.enterpoint_node_), hnsw.enterpoint_node_};
  for (int level = hnsw.maxlevel_; level > top; --level) {
    for (NodeId from = kNoNode; from != start.node;) {
      from = start.node;
      for (const NodeId next : links_of(hnsw, from, level)) {
        start = std::min(start, {space.squared(node, next), next});
      }
    }
  }
  for (int level = top; level >= 0; --level) {
    Candidates& candidates = found[level];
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
    hnsw.getNeighborsByHeuristic2(candidates, hnsw.M_);
  }
  return found;
}

void link(Hnsw& hnsw, const Space& space, NodeId node, std::vector<Candidates>& found) {
  const int top = hnsw.element_levels_[node];
  for (int level = 0; level <= top; ++level) {
    if (found[level].empty()) continue;
    hnsw.mutuallyConnectNewElement(space.row(node), node, found[level], level, false);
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

Draft build_hnsw(const Space& space, const IndexOptions& options, const Progress& progress) {
  require_memory(static_cast<double>(space.size() * (space.row_bytes() + 8 * options.hnsw_links)),
                 "building the HNSW index");
  KernelSpace kernel_space(space);
  Hnsw hnsw(&kernel_space, space.size(), options.hnsw_links, options.hnsw_beam, options.seed);
  enrol(hnsw, space, 0);
  hnsw.enterpoint_node_ = 0;
  hnsw.maxlevel_ = hnsw.element_levels_[0];
  for (NodeId batch = 1; batch < space.size();) {
    progress.report("Inserting rows", batch / static_cast<double>(space.size()));
    std::vector<std::vector<Candidates>> found(std::min(kBatchRows, space.size() - batch));
    for (NodeId i = 0; i < found.size(); ++i) enrol(hnsw, space, batch + i);
    parallel_for(found.size(), 1, [&](std::size_t i, std::size_t, int) {
      found[i] = find_links(hnsw, space, batch + static_cast<NodeId>(i), batch);
    });
    for (auto& links : found) link(hnsw, space, batch++, links);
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
