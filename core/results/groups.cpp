#include "core/results/groups.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/support/error.hpp"
#include "core/vectors/row_ids.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {
namespace {

void measure_width(Group& group, const Workload& workload, const Space& space, double threshold) {
  std::vector<float> squares(group.rows.size());
  const auto farthest_from = [&](RowId row) {
    space.squared(space.row(row), group.rows, squares.data());
    return std::ranges::max_element(squares) - squares.begin();
  };
  group.one_end = group.rows[farthest_from(group.rows.front())];
  const auto far = farthest_from(group.one_end);
  group.other_end = group.rows[far];
  group.width = plain_distance(
      workload.metric, space.under(workload.metric).squared(group.one_end, group.other_end));
  // In many dimensions, two duplicates of one row lie up to about twice its square apart.
  group.chain = workload.metric->is_true && group.rows.size() > 3 &&
                squares[far] > 3 * workload.metric->squared(threshold);
}

}  // namespace

GroupFinder::GroupFinder(Workload workload)
    : workload_(std::move(workload)), parent_(workload_.data->rows()) {
  if (!workload_.self_join())
    throw UsageError("groups of near-duplicates need a self-join: give one set, without queries");
  std::iota(parent_.begin(), parent_.end(), 0);
}

RowId GroupFinder::first_of_group(RowId row) {
  while (parent_[row] != row) row = parent_[row] = parent_[parent_[row]];
  return row;
}

void GroupFinder::add(const PairTable& pairs, const Progress& progress) {
  for (RowId query = 0; query < pairs.queries(); ++query) {
    progress.check();
    for (const Match& match : pairs.of(query)) {
      const RowId one = first_of_group(query);
      const RowId other = first_of_group(match.row);
      parent_[std::max(one, other)] = std::min(one, other);
    }
  }
}

std::vector<Group> GroupFinder::finish(double threshold, const Progress& progress) {
  std::vector<Group> groups;
  std::vector<RowId> group_of(parent_.size(), kNoRow);
  for (RowId row = 0; row < parent_.size(); ++row) {
    const RowId first = first_of_group(row);
    if (first == row) continue;
    if (group_of[first] == kNoRow) {
      group_of[first] = static_cast<RowId>(groups.size());
      groups.push_back({{first}});
    }
    groups[group_of[first]].rows.push_back(row);
  }
  const Space space({workload_.data});
  for (Group& group : groups) {
    progress.check();
    measure_width(group, workload_, space, threshold);
  }
  std::ranges::sort(groups, {}, [](const Group& group) {
    return std::pair(-std::ssize(group.rows), group.rows.front());
  });
  return groups;
}

std::optional<std::string> chain_warning(const Workload& workload, const std::vector<Group>& groups,
                                         double threshold) {
  const auto largest = std::ranges::find(groups, true, &Group::chain);
  if (largest == groups.end()) return std::nullopt;
  const auto chains = std::ranges::count(groups, true, &Group::chain);
  return fmt::format(
      "{} whose ends are far apart: rows {} and {} of a group of {} lie {:.4g} apart, at a "
      "threshold of {:.4g}",
      chains == 1 ? "a group is a chain" : fmt::format("{} groups are chains", chains),
      id_of(*workload.data, largest->one_end), id_of(*workload.data, largest->other_end),
      largest->rows.size(), largest->width, threshold);
}

}  // namespace joinscope
