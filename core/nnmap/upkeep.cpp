#include "core/nnmap/upkeep.hpp"

#include <algorithm>
#include <ranges>
#include <unordered_map>

#include "core/graph/beam_search.hpp"
#include "core/join/model/config.hpp"
#include "core/join/model/node_roles.hpp"
#include "core/nnmap/build.hpp"
#include "core/nnmap/scan.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kVicinityBeam = 64;
/// Queries that lie far from the data and share a witness look at it from one side. A row that is
/// this much farther from one of them than its own witnesses are serves none of them.
constexpr float kFarMargin = 1.1F;

/// For each data row that is a witness, those of some queries that have it.
class OwnerLists {
 public:
  OwnerLists(const NnMap& map, std::span<const RowId> queries, std::size_t ranks) {
    for (const RowId query : queries) {
      for (const Match& entry : map.of(query).first(ranks)) owners_[entry.row].push_back(query);
    }
  }

  [[nodiscard]] std::span<const RowId> of(RowId row) const {
    const auto found = owners_.find(row);
    return found == owners_.end() ? std::span<const RowId>() : found->second;
  }
  [[nodiscard]] auto all() const { return std::views::values(owners_); }

 private:
  std::unordered_map<RowId, std::vector<RowId>> owners_;
};

struct WitnessOffer {
  RowId query;
  Match candidate;
};

/// Finds the queries that a new row may serve: the owners of all that a search around it sees.
class VicinityCheck {
 public:
  VicinityCheck(const Workload& workload, const Index& index)
      : workload_(&workload),
        index_(&index),
        roles_(workload, index.space),
        search_(index.space),
        checked_(workload.queries->rows()) {}

  /// `far_owners` has the OOD queries, by their first witness.
  void check(RowId row, const OwnerLists& owners, const OwnerLists& far_owners, const NnMap& map) {
    const NodeId node = roles_.data_node(row);
    checked_.clear();
    // Returns whether the row comes anywhere near the query.
    const auto offer = [&](RowId query) {
      if (!checked_.insert(query)) return true;
      ++distances_;
      const float distance = plain_distance(
          workload_->metric, index_->space.squared(workload_->queries->row(query), node));
      const float last = map.of(query).back().distance;
      if (distance < last) offers_.push_back({query, {row, distance}});
      return distance < kFarMargin * last;
    };
    // Such a query lies far from its witness, so a row can be near it and not near that.
    for (const std::vector<RowId>& group : far_owners.all()) {
      if (offer(group.front())) std::ranges::for_each(group, offer);
    }
    search_.run(index_->graph.edges, index_->space.row(node), {&node, 1}, kVicinityBeam);
    distances_ += search_.seen().size();
    for (const Neighbour& near : search_.seen()) {
      if (roles_.is_data(near.node))
        std::ranges::for_each(owners.of(roles_.data_row(near.node)), offer);
    }
  }

  [[nodiscard]] std::span<const WitnessOffer> offers() const { return offers_; }
  [[nodiscard]] std::uint64_t distances() const { return distances_; }

 private:
  const Workload* workload_;
  const Index* index_;
  NodeRoles roles_;
  BeamSearch search_;
  Visited checked_;
  std::vector<WitnessOffer> offers_;
  std::uint64_t distances_ = 0;
};

std::uint64_t offer_in_vicinity(const Workload& workload, const Index& index,
                                std::span<const RowId> queries, std::span<const RowId> rows,
                                NnMap& map, const Progress& progress) {
  if (queries.empty()) return 0;
  std::vector<RowId> near;
  std::vector<RowId> far;
  for (const RowId query : queries)
    (map.ood[query].is_ood(JoinConfig().ood_cutoff) ? far : near).push_back(query);
  const OwnerLists owners(map, near, map.width);
  const OwnerLists far_owners(map, far, 1);
  std::vector<VicinityCheck> checks(thread_count(), VicinityCheck(workload, index));
  const auto check_run = [&](std::size_t begin, std::size_t end, int worker) {
    for (std::size_t i = begin; i < end; ++i)
      checks[worker].check(rows[i], owners, far_owners, map);
  };
  parallel_for(rows.size(), 16, check_run, progress, "Updating the NN-Map");
  std::uint64_t distances = 0;
  for (const VicinityCheck& check : checks) {
    for (const WitnessOffer& offer : check.offers()) {
      offer_witness(map, offer.query, offer.candidate);
    }
    distances += check.distances();
  }
  return distances;
}

/// Offers the data rows from `first` on to `queries`, whose entries are otherwise right. Returns
/// those that took one.
std::vector<RowId> offer_new_rows(const Workload& workload, const Index& index,
                                  std::span<const RowId> queries, RowId first, NnMap& map,
                                  NnMapUpkeep& upkeep, const Progress& progress) {
  std::vector<RowId> rows = offered_rows(workload);
  rows.erase(rows.begin(), std::ranges::lower_bound(rows, first));
  if (rows.empty()) return {};
  std::vector<RowId> near;
  std::vector<RowId> scanned;
  for (const RowId query : queries) {
    const bool scan = map.exact || map.of(query).back().row == kNoRow;
    (scan ? scanned : near).push_back(query);
  }
  upkeep.distances += offer_in_vicinity(workload, index, near, rows, map, progress.part(0, 0.5));
  scan_for_witnesses(workload, scanned, rows, map, progress.part(0.5, 1));
  upkeep.distances += scanned.size() * rows.size();

  const auto is_new = [&](const Match& entry) { return entry.row != kNoRow && entry.row >= first; };
  std::vector<RowId> improved;
  for (const RowId query : queries) {
    if (std::ranges::any_of(map.of(query), is_new)) improved.push_back(query);
  }
  return improved;
}

}  // namespace

StoredNnMap update_map(const StoredNnMap& stored, RowCounts before, const Workload& workload,
                       const Index& data_index, NnMapUpkeep& upkeep, const Progress& progress) {
  NnMap map = unpack_map(stored, before.queries);
  const std::size_t queries = workload.queries->rows();
  map.entries.resize(queries * map.width, kNoWitness);
  map.ood.resize(queries);

  const auto is_lost = [&](const Match& entry) {
    return entry.row != kNoRow && !workload.offers(entry.row);
  };
  const auto clear = [&](RowId query) {
    std::fill_n(&map.entries[query * map.width], map.width, kNoWitness);
  };
  std::vector<RowId> to_search;
  std::vector<RowId> intact;
  for (RowId query = 0; query < queries; ++query) {
    if (!workload.asks(query)) {
      clear(query);
    } else if (map.covers(query)) {
      const bool lost = std::ranges::any_of(map.of(query), is_lost);
      if (lost) clear(query);
      (lost ? to_search : intact).push_back(query);
    } else if (!stored.partial()) {
      to_search.push_back(query);
    }
  }
  const std::vector<RowId> improved =
      offer_new_rows(workload, data_index, intact, static_cast<RowId>(before.data), map, upkeep,
                     progress.part(0, 0.5));
  upkeep.searched += to_search.size();
  upkeep.improved += improved.size();
  upkeep.distances +=
      find_witnesses(workload, data_index, to_search, {}, map, progress.part(0.5, 0.9));
  // Data that has come near a query may have ended its being OOD.
  upkeep.distances +=
      search_witnesses(workload, data_index, improved, {}, map, progress.part(0.9, 1));
  return pack_map(std::move(map), stored.partial());
}

}  // namespace joinscope
