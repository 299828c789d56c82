#include "core/projection/neighbours.hpp"

#include <optional>

#include "core/graph/coarse_copy.hpp"
#include "core/graph/knn_graph.hpp"
#include "core/join/partition/cell_join.hpp"

namespace joinscope {
namespace {

/// Among fewer rows, neighbours of neighbours find nearly all.
constexpr std::size_t kFewestForCells = 20'000;
constexpr double kNeighbourRecall = 0.85;
/// On one core, by the planner's model. It is about what the layout then takes.
constexpr double kMostSecondsForRow = 1e-4;

std::optional<Adjacency> neighbours_by_cells(const Matrix& rows, std::span<const NodeId> order,
                                             std::size_t k, std::uint64_t seed,
                                             const Progress& progress) {
  // Without its info, as rows that take no part in a join have a place on the map too.
  const Workload workload = make_workload(nullptr, share(rows)).each_way();
  const CellJoin cells(workload, Nearest{k}, {.target_recall = kNeighbourRecall, .seed = seed},
                       progress.part(0, 0.2));
  if (cells.expected_work() / work_per_second(*workload.data) >
      kMostSecondsForRow * static_cast<double>(order.size()))
    return std::nullopt;
  const PairTable nearest = cells.run(workload, Nearest{k}, {}, 1, progress.part(0.2, 1)).pairs;
  std::vector<NodeId> places(order.size());
  for (NodeId place = 0; place < order.size(); ++place) places[order[place]] = place;
  Buffer<std::uint64_t> offsets{0};
  Buffer<NodeId> targets;
  targets.reserve(nearest.size());
  for (const NodeId node : order) {
    if (nearest.of(node).empty()) return std::nullopt;
    for (const Match& match : ranked(nearest.of(node))) targets.push_back(places[match.row]);
    offsets.push_back(targets.size());
  }
  return Adjacency(std::move(offsets), std::move(targets));
}

}  // namespace

Adjacency map_neighbours(const Space& space, std::span<const NodeId> order, std::size_t k,
                         std::uint64_t seed, const Progress& progress) {
  if (space.parts().size() == 1 && space.size() >= kFewestForCells) {
    if (auto found = neighbours_by_cells(*space.parts().front().set, order, k, seed, progress))
      return std::move(*found);
  }
  const Space ordered = space.renumbered(order);
  const std::optional<CoarseCopy> coarse = CoarseCopy::of(ordered, progress.silent());
  return build_knn_graph(coarse ? coarse->space() : ordered, k, seed, progress);
}

}  // namespace joinscope
