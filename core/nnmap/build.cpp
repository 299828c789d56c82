#include "core/nnmap/build.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "core/join/walk/nearest_search.hpp"
#include "core/join/walk/tree_schedule.hpp"
#include "core/nnmap/coverage.hpp"
#include "core/nnmap/inserted_score.hpp"
#include "core/nnmap/scan.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kWitnessBeam = 64;
/// Every search also looks at this many fixed rows. Otherwise one that ends in the wrong cluster
/// would lead all its descendants there.
constexpr std::size_t kLandmarks = 64;
/// What a search measures for each place in its beam, and how many pairs the exact join examines in
/// the time of one such distance.
constexpr std::size_t kDistancesPerPlace = 12;
constexpr std::size_t kPairsPerDistance = 8;
constexpr std::size_t kScoreSample = 63;

std::size_t witness_beam(const NnMap& map) {
  return std::max(kWitnessBeam, 2 * map.width);
}

/// The searches of one thread. They ignore the data's filter: under a narrow one a search would
/// walk most of the graph, and the rows that it found would make any query seem far from the data.
class alignas(64) WitnessSearch {
 public:
  WitnessSearch(const Workload& workload, const Index& index, NnMap& map)
      : workload_(&workload),
        index_(&index),
        map_(&map),
        search_(unfiltered(workload), index),
        hints_(sample_rows(offered_rows(unfiltered(workload)), kLandmarks, 1)),
        landmarks_(hints_.size()) {
    for (NodeId& row : hints_) row = search_.roles().data_node(row);
  }

  /// Returns the nearest node found, if any.
  std::span<const NodeId> run(RowId query, std::span<const NodeId> inherited) {
    const NodeRoles& roles = search_.roles();
    hints_.resize(landmarks_);
    if (workload_->self_join()) {
      hints_.push_back(roles.data_node(query));
    } else {
      hints_.insert(hints_.end(), inherited.begin(), inherited.end());
    }
    const auto nearest = search_.run(query, witness_beam(*map_), hints_);
    for (const Neighbour& found : nearest) {
      const RowId row = roles.data_row(found.node);
      if (workload_->offers(row))
        offer_witness(*map_, query, {row, plain_distance(workload_->metric, found.squared)});
    }
    map_->ood[query] =
        score_as_inserted(*index_, nearest.first(std::min(nearest.size(), kWitnessBeam)));
    if (nearest.empty()) return {};
    best_ = nearest.front().node;
    return {&best_, 1};
  }

  [[nodiscard]] std::uint64_t distances() const { return search_.distances(); }

 private:
  static Workload unfiltered(Workload workload) {
    workload.data_filter = nullptr;
    workload.condition = nullptr;
    return workload;
  }

  const Workload* workload_;
  const Index* index_;
  NnMap* map_;
  NearestSearch<> search_;
  std::vector<NodeId> hints_;
  std::size_t landmarks_;
  NodeId best_ = kNoNode;
};

/// The `queries` with their ancestors.
RowMask with_ancestors(const QueryTree& tree, RowMask queries) {
  for (const RowId query : std::views::reverse(tree.order)) {
    if (queries[query] && tree.parent[query] != kNoRow) queries[tree.parent[query]] = true;
  }
  return queries;
}

/// Whether a filter keeps so few rows that examining them all costs less than a search, or that a
/// search would meet too few of them.
bool filter_is_narrow(const Workload& workload, const NnMap& map) {
  if (!workload.data_filter) return false;
  const std::size_t kept = offered_rows(workload).size();
  const std::size_t beam = witness_beam(map);
  return kept < beam * kDistancesPerPlace * kPairsPerDistance ||
         kept * beam < 2 * map.width * workload.data->rows();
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
                               std::span<const RowId> queries, const QueryTree* order, NnMap& map,
                               const Progress& progress) {
  constexpr std::string_view kStage = "Building the NN-Map";
  if (queries.empty()) return 0;
  std::vector<WitnessSearch> searches(thread_count(), WitnessSearch(workload, data_index, map));
  if (order != nullptr) {
    RowMask wanted(workload.queries->rows());
    for (const RowId query : queries) wanted[query] = true;
    const auto search = [&](RowId query, std::span<const NodeId> inherited, int worker) {
      progress.check();
      return wanted[query] ? searches[worker].run(query, inherited) : inherited;
    };
    const Progress renamed({},
                           [&](std::string_view, double done) { progress.report(kStage, done); });
    run_down_tree(*order, with_ancestors(*order, wanted), search, renamed);
  } else {
    const auto search = [&](std::size_t begin, std::size_t end, int worker) {
      for (std::size_t i = begin; i < end; ++i) searches[worker].run(queries[i], {});
    };
    parallel_for(queries.size(), 16, search, progress, kStage);
  }
  std::uint64_t distances = 0;
  for (const auto& search : searches) distances += search.distances();
  return distances;
}

OodScore median_score(const Workload& workload, const Index& data_index, const Progress& progress) {
  std::vector<RowId> sample = sample_rows(workload.asked_rows(), kScoreSample, 1);
  if (sample.empty()) return {};
  NnMap map = empty_witnesses(workload.queries->rows(), 1, false);
  search_witnesses(workload, data_index, sample, nullptr, map, progress);
  std::ranges::stable_sort(sample, {}, [&](RowId query) { return map.ood[query].value(); });
  return map.ood[sample[sample.size() / 2]];
}

std::uint64_t find_witnesses(const Workload& workload, const Index& data_index,
                             std::span<const RowId> queries, const QueryTree* order, NnMap& map,
                             const Progress& progress) {
  const double search_share = map.exact || workload.data_filter ? 0.5 : 1;
  std::uint64_t distances = 0;
  if (filter_is_narrow(workload, map)) {
    const OodScore typical = median_score(workload, data_index, progress.part(0, search_share));
    for (const RowId query : queries) map.ood[query] = typical;
  } else {
    distances =
        search_witnesses(workload, data_index, queries, order, map, progress.part(0, search_share));
  }
  std::vector<RowId> open(queries.begin(), queries.end());
  if (!map.exact)
    std::erase_if(open, [&](RowId query) {
      return !workload.data_filter || map.of(query).back().row != kNoRow;
    });
  make_witnesses_exact(workload, open, map, progress.part(search_share, 1));
  return distances;
}

NnMap build_witnesses(const Workload& workload, const Index& data_index, const QueryTree& order,
                      const NnMapOptions& options, const Progress& progress) {
  NnMap map = empty_witnesses(workload.queries->rows(), options.width, options.exact);
  find_witnesses(workload, data_index, choose_covered(order, options.coverage), &order, map,
                 progress);
  return map;
}

}  // namespace joinscope
