#include "core/nnmap/upkeep.hpp"

#include <algorithm>

#include "core/api/rows.hpp"
#include "core/graph/beam_search.hpp"
#include "core/join/model/trace.hpp"
#include "core/nnmap/build.hpp"
#include "core/nnmap/owner_lists.hpp"
#include "core/nnmap/scan.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/set_change.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kVicinityBeam = 64;
/// Queries that lie far from the data and share a witness look at it from one side. A row that is
/// this much farther from one of them than its own witnesses are serves none of them.
constexpr float kFarMargin = 1.1F;

void keep_distinct(std::vector<RowId>& rows) {
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
}

struct WitnessOffer {
  RowId query;
  Match candidate;
};

/// Finds the queries that a new row may serve: the owners of all that a search around it sees.
class VicinityCheck {
 public:
  VicinityCheck(const Workload& workload, const Index& index)
      : workload_(&workload), index_(&index), roles_(workload, index.space), search_(index.space) {}

  /// `far` has the OOD queries, by their first witness. They are not looked for among the owners.
  void check(RowId row, const OwnerLists& owners, std::span<const RowId> far, const NnMap& map) {
    const NodeId node = roles_.data_node(row);
    // Returns whether the row comes anywhere near the query.
    const auto offer = [&](RowId query) {
      ++distances_;
      const float distance = plain_distance(
          workload_->metric, index_->space.squared(workload_->queries->row(query), node));
      const float last = map.of(query).back().distance;
      if (distance < last) offers_.push_back({query, {row, distance}});
      return distance < kFarMargin * last;
    };
    // Such a query lies far from its witness, so a row can be near it and not near that.
    const auto first_witness = [&](RowId query) { return map.of(query).front().row; };
    while (!far.empty()) {
      const auto end = std::ranges::upper_bound(far, first_witness(far.front()), {}, first_witness);
      if (offer(far.front())) std::for_each(far.begin() + 1, end, offer);
      far = {end, far.end()};
    }
    search_.run(index_->graph.edges, index_->space.row(node), {&node, 1}, kVicinityBeam);
    distances_ += search_.seen().size();
    std::vector<RowId> near;
    for (const Neighbour& seen : search_.seen()) {
      if (roles_.is_data(seen.node)) owners.collect(map, roles_.data_row(seen.node), near);
    }
    keep_distinct(near);
    for (const RowId query : near) {
      if (!needs_every_row(map, query)) offer(query);
    }
  }

  [[nodiscard]] std::span<const WitnessOffer> offers() const { return offers_; }
  [[nodiscard]] std::uint64_t distances() const { return distances_; }

 private:
  const Workload* workload_;
  const Index* index_;
  NodeRoles roles_;
  BeamSearch search_;
  std::vector<WitnessOffer> offers_;
  std::uint64_t distances_ = 0;
};

/// Offers new data rows to the covered queries. Returns those that took one.
std::vector<RowId> offer_new_rows(const Workload& workload, const Index& index,
                                  std::span<const RowId> rows, const OwnerLists& owners, NnMap& map,
                                  NnMapUpkeep& upkeep, const Progress& progress) {
  std::vector<RowId> offered;
  if (map.exact) {
    offered = workload.asked_rows();
  } else {
    owners.collect(map, kNoRow, offered);
    keep_distinct(offered);
  }
  std::vector<RowId> far;
  std::vector<RowId> scanned;
  for (const RowId query : offered) {
    if (map.covers(query))
      (map.exact || map.of(query).back().row == kNoRow ? scanned : far).push_back(query);
  }
  std::ranges::stable_sort(far, {}, [&](RowId query) { return map.of(query).front().row; });

  std::vector<VicinityCheck> checks(thread_count(), VicinityCheck(workload, index));
  const auto check_run = [&](std::size_t begin, std::size_t end, int worker) {
    for (std::size_t i = begin; i < end; ++i) checks[worker].check(rows[i], owners, far, map);
  };
  if (!map.exact)
    parallel_for(rows.size(), 16, check_run, progress.part(0, 0.5), "Updating the NN-Map");
  Workload with_new_rows = workload;
  with_new_rows.data_filter = std::make_shared<const RowMask>(rows_as_mask(*workload.data, rows));
  make_witnesses_exact(with_new_rows, scanned, map, progress.part(0.5, 1));
  upkeep.distances += scanned.size() * rows.size();

  std::vector<RowId> improved = std::move(scanned);
  for (const VicinityCheck& check : checks) {
    for (const WitnessOffer& offer : check.offers()) {
      offer_witness(map, offer.query, offer.candidate);
      improved.push_back(offer.query);
    }
    upkeep.distances += check.distances();
  }
  const auto is_new = [&](const Match& entry) {
    return entry.row != kNoRow && entry.row >= rows.front();
  };
  std::erase_if(improved, [&](RowId query) { return std::ranges::none_of(map.of(query), is_new); });
  keep_distinct(improved);
  return improved;
}

}  // namespace

StoredNnMap update_map(const StoredNnMap& stored, OwnerLists& owners, const SetChange& change,
                       const Workload& workload, const Index& data_index, NnMapUpkeep& upkeep,
                       const Progress& progress) {
  // The earlier map stays as it is, for Undo.
  NnMap map = unpack_map(stored, workload.queries->rows());
  const std::vector<RowId> added = change.added();
  const std::vector<RowId> deleted = change.deleted();
  const auto clear = [&](RowId query) {
    std::fill_n(&map.entries[query * map.width], map.width, kNoWitness);
  };
  std::vector<RowId> to_search;
  std::vector<RowId> improved;
  if (change.after == workload.queries) {
    std::ranges::for_each(deleted, clear);
    if (!stored.partial()) to_search = added;
  }
  if (change.after == workload.data) {
    owners.prepare(map, workload);
    for (const RowId row : deleted) owners.collect(map, row, to_search);
    if (!added.empty() && !stored.partial()) {
      // So far there was no row for these.
      std::vector<RowId> open;
      owners.collect(map, kNoRow, open);
      std::ranges::copy_if(open, std::back_inserter(to_search),
                           [&](RowId query) { return !map.covers(query) && workload.asks(query); });
    }
    keep_distinct(to_search);
    std::ranges::for_each(to_search, clear);
    if (!added.empty()) {
      improved =
          offer_new_rows(workload, data_index, added, owners, map, upkeep, progress.part(0, 0.5));
    }
  }
  upkeep.searched += to_search.size();
  upkeep.improved += improved.size();
  upkeep.distances +=
      find_witnesses(workload, data_index, to_search, {}, map, progress.part(0.5, 0.9));
  // Data that has come near a query may have ended its being OOD.
  upkeep.distances +=
      search_witnesses(workload, data_index, improved, {}, map, progress.part(0.9, 1));
  owners.note(map, to_search);
  owners.note(map, improved);
  return pack_map(std::move(map), stored.partial());
}

}  // namespace joinscope
