#include "core/analysis/single_set_search.hpp"

#include <algorithm>
#include <array>

#include "core/analysis/sweep.hpp"
#include "core/graph/beam_search.hpp"
#include "core/join/node_roles.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

/// A search, with how many neighbours it should find and how near they are. Counting by distance
/// lets any of several tied rows stand.
struct SearchTarget {
  RowId row = kNoRow;
  std::size_t wanted = 0;
  float farthest = 0;
};

std::vector<SearchTarget> pick_targets(const Project& project, const Progress& progress) {
  const Space space({project.workload().data});
  const std::size_t count =
      std::clamp<std::size_t>(queries_within(project.workload(), 1e10), 20, 200);
  const std::vector<RowId> rows = Random(project.options().seed).sample(space.size(), count);
  std::vector<SearchTarget> targets(rows.size());
  const auto scan = [&](std::size_t place, std::size_t /*end*/, int /*worker*/) {
    std::vector<float> squares(space.size());
    for (NodeId node = 0; node < space.size(); ++node) {
      squares[node] = space.squared(rows[place], node);
    }
    const std::size_t wanted = std::min(kSearchedNeighbours, squares.size() - 1);
    // The row itself comes first, at distance 0.
    std::ranges::nth_element(squares, squares.begin() + static_cast<std::ptrdiff_t>(wanted));
    targets[place] = {rows[place], wanted, squares[wanted]};
  };
  parallel_for(rows.size(), 1, scan, progress, "Finding true neighbours");
  return targets;
}

SearchCost search_all(const Workload& workload, const Index& index,
                      const std::vector<SearchTarget>& targets, SearchCost cost) {
  const NodeRoles roles(workload, index.space);
  BeamSearch search(index.space);
  std::size_t distances = 0;
  for (const SearchTarget& target : targets) {
    search.run(index.graph.edges, workload.data->row(target.row), std::array{index.graph.entry},
               cost.beam);
    const auto found = std::ranges::count_if(search.seen(), [&](const Neighbour& seen) {
      return roles.is_data(seen.node) && roles.data_row(seen.node) != target.row &&
             seen.squared <= target.farthest;
    });
    cost.recall.found += std::min(static_cast<std::size_t>(found), target.wanted);
    cost.recall.total += target.wanted;
    distances += search.seen().size();
  }
  cost.distances_per_search = static_cast<double>(distances) / static_cast<double>(targets.size());
  return cost;
}

}  // namespace

std::vector<SearchCost> measure_single_set_search(Project& project, const Progress& progress) {
  const std::vector<SearchTarget> targets = pick_targets(project, progress);
  std::vector<SearchCost> costs;
  for (const IndexRole role : {IndexRole::kData, IndexRole::kMerged}) {
    const IndexPtr index = project.index(role, progress);
    for (const std::size_t beam : kSweptBeams) {
      progress.check();
      costs.push_back(search_all(project.workload(), *index, targets, {role, beam}));
    }
    if (project.workload().self_join()) break;
  }
  return costs;
}

}  // namespace joinscope
