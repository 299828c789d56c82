// What NN-Maps say without a join, and which to build.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/api/project.hpp"

namespace joinscope {

/// What a map says of the join at one threshold.
struct JoinEstimate {
  /// Queries with at least one match. A partial map scales up what it covers.
  double matched_queries = 0;
  /// Pairs that stand in the map: the head.
  double counted_pairs = 0;
  /// Pairs beyond the stored rows, and those of queries that are not covered: the tail.
  double modelled_pairs = 0;
  /// Covered queries whose last stored row is in range, so that they may have more.
  std::size_t overflowing = 0;
  /// The map is exact and covers every query, so that `matched_queries` is certain.
  bool matched_exact = false;
  /// And no query overflows, so that the size of the join is certain too.
  bool pairs_exact = false;

  [[nodiscard]] double pairs() const { return counted_pairs + modelled_pairs; }
};

/// The stored distances as answers about any threshold.
///
/// The tail is a density extrapolation from each query's last stored distance. A power law
/// overshoots badly on real data, so how the count grows from there is measured: on a few probe
/// queries, each of which stands for those with a similar last distance.
class NnMapStatistics {
 public:
  /// `map` was built for this workload and holds no hints.
  NnMapStatistics(Workload workload, std::shared_ptr<const NnMap> map,
                  const Progress& progress = {});

  [[nodiscard]] const NnMap& map() const { return *map_; }
  [[nodiscard]] std::size_t queries() const { return queries_; }
  [[nodiscard]] std::size_t covered() const { return covered_.size(); }

  [[nodiscard]] JoinEstimate at(double threshold) const;
  /// The lowest threshold at which the join has about this many pairs.
  [[nodiscard]] double threshold_for(double pairs) const;
  /// Up to this threshold no query overflows.
  [[nodiscard]] double head_end() const;

 private:
  /// How many more rows a probe has within a distance beyond its last stored one.
  struct Growth {
    /// The end of its run in `covered_`.
    std::size_t end = 0;
    float step = 0;
    std::vector<float> counts;

    [[nodiscard]] double within(double beyond) const;
  };

  [[nodiscard]] float last_distance(RowId query) const { return map_->of(query).back().distance; }
  [[nodiscard]] double weight(RowId query, RowId row) const;
  void measure_growth(Growth& growth, RowId probe, std::span<const RowId> rows, double scale) const;

  Workload workload_;
  std::shared_ptr<const NnMap> map_;
  std::size_t queries_ = 0;
  /// Ascending by last distance.
  std::vector<RowId> covered_;
  std::vector<Growth> growths_;
};

/// In distance computations.
struct DirectionCosts {
  /// From the map.
  double as_asked = 0;
  /// With the data asking, by soft work sharing, as the map has no answers for its rows.
  double swapped = 0;

  [[nodiscard]] bool swap_pays() const { return swapped < as_asked; }
};

/// One side of a join, as the set that the other side's searches walk.
struct WalkedSide {
  double rows = 0;
  double mean_degree = 0;
};

/// Turns what a map knows of a join into the cost of running it either way round.
struct DirectionModel {
  WalkedSide queries;
  WalkedSide data;
  /// The greedy distances of a data row that looks for its matches among the queries.
  double swapped_entry = 0;

  [[nodiscard]] DirectionCosts costs(const JoinEstimate& estimate) const;
};

/// A starting point for a query that has no map of its own, and what is known of the distance to
/// its nearest data row. The upper bound always holds; the lower one is as sure as the map it
/// comes from.
struct BoundedSeed {
  /// kNoRow where the maps say nothing of the query.
  RowId row = kNoRow;
  float lower = 0;
  float upper = 0;
};

struct BoundedSeeds {
  /// One for each query row.
  std::vector<BoundedSeed> seeds;
  /// The lower bounds are certain.
  bool exact = false;
};

/// That summary in a sentence or two.
std::string describe(const BoundedSeeds& seeds, std::optional<double> threshold);

/// How a join gets its NN-Map. Whoever names that map and whoever uses it both ask find_route().
struct NnMapRoute {
  /// kNone: no stored one serves, so one is built for the join.
  enum class Kind : std::uint8_t { kNone, kStored, kComposed, kInverted };
  Kind kind = Kind::kNone;
  /// From the queries to the data.
  std::vector<SetId> sets;
};

/// What the spec asks for; else the pair's own NN-Map, else the shortest chain of them, else that
/// of the other direction.
NnMapRoute find_route(const Catalog& catalog, const JoinSpec& spec);

/// The pairs along the spec's `via`. Throws UsageError if a set comes twice.
std::vector<SetPair> hops_of(const Catalog& catalog, const JoinSpec& spec);

/// "maps composed through b", and the like.
std::string describe(const Catalog& catalog, const NnMapRoute& route);

/// Each query's seed and bounds along a route that is not kNone.
BoundedSeeds seeds_along(const Catalog& catalog, const NnMapRoute& route);

/// The coverages that a pilot run tries.
inline constexpr std::array kPilotCoverages{1.0 / 32, 1.0 / 8, 1.0 / 4, 1.0 / 2};

/// Mean distances of a query's greedy phase, at a threshold so tight that it finds no match.
struct EntryCosts {
  /// From the index's entry.
  double cold = 0;
  /// Of a query that is not covered and starts from its anchor, at each of kPilotCoverages.
  std::array<double, kPilotCoverages.size()> anchored{};
};

/// Two other candidates whose maps, composed, serve a pair that has none.
struct NnMapDetour {
  std::size_t first = 0;
  std::size_t second = 0;
  /// The greedy distances of a query that both cover.
  double cost = 0;
};

/// A map that could be built.
struct NnMapCandidate {
  /// The rows of the query side, and those of them that take part.
  std::size_t rows = 0;
  std::size_t queries = 0;
  /// How often the pair is joined, in any unit.
  double frequency = 1;
  EntryCosts costs;
  std::vector<NnMapDetour> detours;
};

struct NnMapChoice {
  /// 0 for no map.
  std::size_t covered = 0;
  double coverage = 0;
  std::size_t bytes = 0;
  /// Greedy distances saved, over all the pair's joins.
  double benefit = 0;
  /// The pair gets no map, and owes its benefit to composing those of others.
  bool composed = false;
};

/// One choice for each candidate, together within `budget` bytes: step by step, whatever saves
/// most for its bytes, on its own pair and on those that are composed through it.
std::vector<NnMapChoice> choose_maps(std::span<const NnMapCandidate> candidates, std::size_t budget,
                                     std::size_t width = 1);

/// How often two sets are joined, in either direction and in any unit.
struct JoinDemand {
  SetPair pair;
  double frequency = 1;
};

/// The maps that could be built, measured; choose_maps() takes it from here for any budget.
struct NnMapPilot {
  /// Each in its stored_direction().
  std::vector<SetPair> pairs;
  std::vector<NnMapCandidate> candidates;
};

/// Every two different sets, equally often; a lone set with itself.
std::vector<JoinDemand> even_demand(const Catalog& catalog);

/// From the smaller set to the larger, which takes the fewest bytes.
SetPair stored_direction(const Catalog& catalog, SetPair pair);

/// Builds the sets' own indexes, with the spec's options. Demands for one pair add up.
NnMapPilot pilot_maps(const Project& project, const JoinSpec& spec,
                      std::span<const JoinDemand> demands, const Progress& progress = {});

/// What complete maps for all of these pairs would take.
std::size_t full_budget(const Catalog& catalog, std::span<const JoinDemand> demands,
                        std::size_t width = 1);

/// The edit that makes the chosen NN-Maps the only ones, so that they keep to their budget.
edit::ReplaceNnMaps chosen_maps(const NnMapPilot& pilot, std::span<const NnMapChoice> choices,
                                NnMapOptions shape = {});

std::size_t stored_map_bytes(const Catalog& catalog);

/// The spec's NN-Map if its distances are true nearest ones, which hints' are not, nor those of one
/// that names rows the data filter hides. Else a new one of that shape.
std::shared_ptr<const NnMap> map_for_statistics(const Project& project, const JoinSpec& spec,
                                                const Progress& progress = {});

/// From both sides' own indexes, and a pilot run of the other direction's greedy phase.
DirectionModel model_directions(const Project& project, const JoinSpec& spec,
                                const Progress& progress = {});

}  // namespace joinscope
