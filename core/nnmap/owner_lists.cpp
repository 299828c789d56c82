#include "core/nnmap/owner_lists.hpp"

#include <algorithm>
#include <numeric>

#include "core/join/model/method.hpp"

namespace joinscope {
namespace {

/// Once the settled owners outnumber the recent ones by less, the lists are made anew.
constexpr std::size_t kSettledPerRecent = 8;

RowId list_of(RowId row) {
  return row == kNoRow ? 0 : row + 1;
}

template <class Visit>
void for_lists_of(const NnMap& map, RowId query, Visit visit) {
  if (needs_every_row(map, query)) visit(list_of(kNoRow));
  for (const Match& entry : map.of(query)) {
    if (entry.row != kNoRow) visit(list_of(entry.row));
  }
}

}  // namespace

bool needs_every_row(const NnMap& map, RowId query) {
  return map.of(query).back().row == kNoRow || map.ood[query].is_ood(Walk().ood_cutoff);
}

void OwnerLists::prepare(const NnMap& map, const Workload& workload) {
  if (settled_) return;
  const std::vector<RowId> queries = workload.asked_rows();
  Buffer<std::uint64_t> offsets(workload.data->rows() + 2, 0);
  for (const RowId query : queries) for_lists_of(map, query, [&](RowId list) { ++offsets[list]; });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  Buffer<RowId> owners(offsets.back());
  for (const RowId query : queries)
    for_lists_of(map, query, [&](RowId list) { owners[--offsets[list]] = query; });
  settled_ = std::make_shared<const Adjacency>(std::move(offsets), std::move(owners));
}

void OwnerLists::note(const NnMap& map, std::span<const RowId> queries) {
  if (!settled_) return;
  const std::ptrdiff_t known = std::ssize(recent_);
  for (const RowId query : queries)
    for_lists_of(map, query, [&](RowId list) { recent_.emplace_back(list, query); });
  std::sort(recent_.begin() + known, recent_.end());
  std::ranges::inplace_merge(recent_, recent_.begin() + known);
  if (kSettledPerRecent * recent_.size() > settled_->edge_count()) *this = {};
}

void OwnerLists::collect(const NnMap& map, RowId row, std::vector<RowId>& found) const {
  const RowId wanted = list_of(row);
  const auto add_if_still_owner = [&](RowId query) {
    for_lists_of(map, query, [&](RowId list) {
      if (list == wanted) found.push_back(query);
    });
  };
  if (wanted < settled_->size()) std::ranges::for_each((*settled_)[wanted], add_if_still_owner);
  for (const auto& entry :
       std::ranges::equal_range(recent_, wanted, {}, &std::pair<RowId, RowId>::first))
    add_if_still_owner(entry.second);
}

}  // namespace joinscope
