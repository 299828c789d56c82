#include "core/nnmap/build.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/graph/prune.hpp"
#include "core/join/walk/nearest_search.hpp"
#include "core/nnmap/coverage.hpp"
#include "core/nnmap/scan.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kWitnessBeam = 64;
/// Every search also looks at this many fixed rows. Otherwise one that ends in the wrong cluster
/// would lead all its descendants there.
constexpr std::size_t kLandmarks = 64;
/// Queries share work within runs of this length, which do not depend on the thread count.
constexpr std::size_t kSharingRun = 128;

/// The score that the query's edges would give, were it inserted into the index.
OodScore score_as_inserted(const Workload& workload, const Index& index, RowId query,
                           std::span<const Neighbour> nearest) {
  const auto candidates = nearest.first(std::min(nearest.size(), kWitnessBeam));
  std::vector<NodeId> edges;
  for (const Neighbour& kept : prune(index.space, candidates, kWitnessBeam)) {
    edges.push_back(kept.node);
  }
  return score_ood(workload, index, query, edges);
}

/// The witness of the query's parent if that is among `done`, else of the last of those.
RowId inherited_witness(const NnMap& map, RowId parent, std::span<const RowId> done) {
  if (done.empty()) return kNoRow;
  const bool known = std::ranges::find(done, parent) != done.end();
  return map.of(known ? parent : done.back()).front().row;
}

}  // namespace

template <>
std::span<const Option<NnMapOptions>> options_of<NnMapOptions>() {
  static const std::vector<Option<NnMapOptions>> table{
      {&NnMapOptions::width,
       {"width", "--map-width", "Rows a query", "Nearest rows that the NN-Map keeps for a query", 1,
        kMaxMapWidth}},
      {&NnMapOptions::exact,
       {"exact", "--exact-map", "Exact",
        "Build the NN-Map from every pair, so that it is certain"}},
      {&NnMapOptions::coverage,
       {"coverage", "--map-coverage", "Coverage", "The share of the queries that the NN-Map covers",
        1e-9, 1}}};
  return table;
}

NnMap empty_witnesses(std::size_t queries, std::size_t width, bool exact) {
  if (width == 0 || width > kMaxMapWidth) {
    throw UsageError(fmt::format("a map keeps 1 to {} rows a query, not {}", kMaxMapWidth, width));
  }
  require_memory(static_cast<double>(queries * width * sizeof(Match)), "the NN-Map");
  return {.width = width,
          .entries = std::vector<Match>(queries * width, kNoWitness),
          .ood = OodScores(queries),
          .exact = exact};
}

std::uint64_t search_witnesses(const Workload& workload, const Index& data_index,
                               std::span<const RowId> queries, std::span<const RowId> parents,
                               NnMap& map, const Progress& progress) {
  std::vector<NearestSearch<>> searches(thread_count(), NearestSearch(workload, data_index));
  const std::size_t beam = std::max(kWitnessBeam, 2 * map.width);
  const NodeRoles& roles = searches.front().roles();
  std::vector<NodeId> landmarks = sample_rows(offered_rows(workload), kLandmarks, 1);
  for (NodeId& row : landmarks) row = roles.data_node(row);

  const auto search_run = [&](std::size_t begin, std::size_t end, int worker) {
    std::vector<NodeId> hints;
    for (std::size_t i = begin; i < end; ++i) {
      const RowId query = queries[i];
      const RowId start = workload.self_join()
                              ? query
                              : inherited_witness(map, parents.empty() ? kNoRow : parents[query],
                                                  queries.subspan(begin, i - begin));
      hints = landmarks;
      if (start != kNoRow) hints.push_back(roles.data_node(start));
      const auto nearest = searches[worker].run(query, beam, hints);
      for (const Neighbour& found : nearest) {
        offer_witness(map, query,
                      {roles.data_row(found.node), plain_distance(workload.metric, found.squared)});
      }
      map.ood[query] = score_as_inserted(workload, data_index, query, nearest);
    }
  };
  parallel_for(queries.size(), kSharingRun, search_run, progress, "Building the NN-Map");

  std::uint64_t distances = 0;
  for (const auto& search : searches) distances += search.distances();
  return distances;
}

std::uint64_t find_witnesses(const Workload& workload, const Index& data_index,
                             std::span<const RowId> queries, std::span<const RowId> parents,
                             NnMap& map, const Progress& progress) {
  const double search_share = map.exact ? 0.2 : 1;
  const std::uint64_t distances =
      search_witnesses(workload, data_index, queries, parents, map, progress.part(0, search_share));
  if (map.exact) make_witnesses_exact(workload, queries, map, progress.part(search_share, 1));
  return distances;
}

NnMap build_witnesses(const Workload& workload, const Index& data_index, const QueryTree& order,
                      const NnMapOptions& options, const Progress& progress) {
  NnMap map = empty_witnesses(workload.queries->rows(), options.width, options.exact);
  find_witnesses(workload, data_index, choose_covered(order, options.coverage), order.parent, map,
                 progress);
  return map;
}

}  // namespace joinscope
