#include "core/matching/assignment.hpp"

#include <algorithm>

namespace joinscope {
namespace {

/// The two best candidates of a row.
struct Leaders {
  std::size_t first = SIZE_MAX;
  std::size_t second = SIZE_MAX;

  void offer(std::size_t pair, std::span<const float> likeness) {
    if (first == SIZE_MAX || likeness[pair] > likeness[first]) {
      second = std::exchange(first, pair);
    } else if (second == SIZE_MAX || likeness[pair] > likeness[second]) {
      second = pair;
    }
  }
  [[nodiscard]] std::size_t rival_of(std::size_t pair) const {
    return pair == first ? second : first;
  }
};

}  // namespace

std::vector<Assigned> assign(const Candidates& candidates, std::span<const float> likeness) {
  std::vector<Leaders> of_queries(candidates.queries);
  std::vector<Leaders> of_rows(candidates.rows);
  std::vector<std::pair<float, std::size_t>> order;
  for (std::size_t pair = 0; pair < likeness.size(); ++pair) {
    if (likeness[pair] == kRuledOut) continue;
    of_queries[candidates.pairs[pair].first].offer(pair, likeness);
    of_rows[candidates.pairs[pair].second].offer(pair, likeness);
    order.emplace_back(likeness[pair], pair);
  }
  if (order.empty()) return {};
  // A row without a rival leads by no more than it would lead a poor candidate.
  const auto poor = order.begin() + std::ssize(order) / 5;
  std::ranges::nth_element(order, poor);
  const float least_rival = poor->first;

  const auto assigned = [&](std::size_t pair) {
    const std::size_t one = of_queries[candidates.pairs[pair].first].rival_of(pair);
    const std::size_t other =
        candidates.many ? one : of_rows[candidates.pairs[pair].second].rival_of(pair);
    const auto lead = [&](std::size_t rival) {
      return likeness[pair] -
             (rival == SIZE_MAX ? least_rival : std::max(likeness[rival], least_rival));
    };
    return Assigned{pair, likeness[pair] + (lead(one) + lead(other)) / 2,
                    lead(one) > 0 && lead(other) > 0, one, other};
  };
  for (std::pair<float, std::size_t>& entry : order) entry.first = -assigned(entry.second).score;
  std::ranges::sort(order);
  std::vector<Assigned> chosen;
  RowMask query_taken(candidates.queries);
  RowMask row_taken(candidates.rows);
  for (const auto& [score, pair] : order) {
    const auto [query, row] = candidates.pairs[pair];
    if (query_taken[query] || row_taken[row]) continue;
    query_taken[query] = true;
    row_taken[row] = !candidates.many;
    chosen.push_back(assigned(pair));
  }
  return chosen;
}

}  // namespace joinscope
