#include "core/matching/matching.hpp"

#include <algorithm>
#include <map>

#include "core/api/rows.hpp"
#include "core/matching/candidates.hpp"
#include "core/matching/evidence.hpp"

namespace joinscope {
namespace {

/// A threshold that contradicts a mark must promise this much more F1 to be chosen.
constexpr double kWorthOfAMark = 0.01;

float cosine_of_rows(const Workload& workload, RowId query, RowId row) {
  std::array<std::vector<float>, 2> room;
  const auto one = workload.queries->block(query, 1, room[0]);
  const auto other = workload.data->block(row, 1, room[1]);
  std::array<double, 3> sums{};
  for (std::size_t axis = 0; axis < one.size(); ++axis) {
    sums[0] += double{one[axis]} * other[axis];
    sums[1] += double{one[axis]} * one[axis];
    sums[2] += double{other[axis]} * other[axis];
  }
  return sums[0] == 0 ? 0 : static_cast<float>(sums[0] / std::sqrt(sums[1] * sums[2]));
}

float fitted_threshold(const MatchEvidence& evidence, std::span<const Assigned> unmarked,
                       std::span<const Verdict> marks) {
  std::map<PairOfRows, bool> said;
  for (const Verdict& mark : marks) said[{mark.query, mark.row}] = mark.yes;
  std::vector<std::pair<float, bool>> scored;
  for (const Assigned& one : unmarked) {
    if (const auto found = said.find(evidence.candidates.pairs[one.pair]); found != said.end())
      scored.emplace_back(one.score, found->second);
  }
  std::pair<double, float> best(-HUGE_VAL, 0.0F);
  double agreed = 0;
  auto next = scored.begin();
  for (const auto& [threshold, f1] : evidence.thresholds) {
    for (; next != scored.end() && next->first >= threshold; ++next)
      agreed += next->second ? 1 : -1;
    best = std::max(best, std::pair(f1 + kWorthOfAMark * agreed, threshold));
  }
  return best.second;
}

MatchQuality quality_of(double threshold, std::size_t right, std::size_t accepted,
                        std::size_t known) {
  const auto share = [&](std::size_t whole) {
    return whole == 0 ? 0 : static_cast<double>(right) / static_cast<double>(whole);
  };
  return {threshold, share(accepted), share(known), 2 * share(accepted + known)};
}

}  // namespace

std::shared_ptr<const MatchEvidence> gather_evidence(const Workload& workload, bool many,
                                                     const NearestRows& nearest,
                                                     const Progress& progress) {
  Candidates candidates{{}, workload.queries->rows(), workload.data->rows(), many};
  std::vector<PairOfRows>& pairs = candidates.pairs;
  const std::array sides = profile_sides(workload.queries, workload.data, progress.part(0, 0.15));
  for (const bool swapped : {false, true}) {
    if (swapped && many) break;
    const std::size_t before = pairs.size();
    if (is_of_texts(workload)) {
      std::ranges::copy(
          swapped ? text_candidates(with_sides_swapped(workload), sides[1], sides[0],
                                    progress.part(0.45, 0.75))
                  : text_candidates(workload, sides[0], sides[1], progress.part(0.15, 0.45)),
          std::back_inserter(pairs));
    } else {
      const PairTable table = nearest(kCandidatesOfARow, swapped);
      for (RowId query = 0; query < table.queries(); ++query) {
        for (const Match& match : table.of(query)) pairs.emplace_back(query, match.row);
      }
    }
    for (std::size_t i = before; swapped && i < pairs.size(); ++i)
      std::swap(pairs[i].first, pairs[i].second);
  }
  std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  const PairFeatures features = compare_pairs(workload, sides, pairs, progress.part(0.75, 0.9));
  return std::make_shared<const MatchEvidence>(
      weigh_evidence(std::move(candidates), features, progress.part(0.9, 1)));
}

Matching decide_matches(const Workload& workload, std::shared_ptr<const MatchEvidence> evidence,
                        std::span<const Verdict> marks) {
  const Candidates& candidates = evidence->candidates;
  std::vector<Assigned> assigned = assign(candidates, evidence->likeness);
  Matching matching{.sides = workload,
                    .many = candidates.many,
                    .threshold = fitted_threshold(*evidence, assigned, marks),
                    .weights = evidence->weights};
  std::vector<float> likeness = evidence->likeness;
  RowMask query_taken(candidates.queries);
  RowMask row_taken(candidates.rows);
  // Where marks give a row two partners, the later one holds.
  for (const Verdict& mark : std::vector(marks.rbegin(), marks.rend())) {
    if (mark.row == kNoRow || !workload.asks(mark.query) || !workload.reports(mark.query, mark.row))
      continue;
    const auto own = std::ranges::equal_range(candidates.pairs, PairOfRows(mark.query, mark.row));
    if (!own.empty()) likeness[own.begin() - candidates.pairs.begin()] = kRuledOut;
    if (!mark.yes || query_taken[mark.query] || row_taken[mark.row]) continue;
    query_taken[mark.query] = true;
    row_taken[mark.row] = !candidates.many;
    const auto before =
        std::ranges::find(assigned, PairOfRows(mark.query, mark.row),
                          [&](const Assigned& one) { return candidates.pairs[one.pair]; });
    const float score =
        before != assigned.end() ? before->score : evidence->thresholds.back().first;
    matching.partners.push_back({mark.query, mark.row, 0, score, true, true});
  }
  if (!marks.empty()) {
    for (std::size_t pair = 0; pair < likeness.size(); ++pair) {
      const auto [query, row] = candidates.pairs[pair];
      if (query_taken[query] || row_taken[row]) likeness[pair] = kRuledOut;
    }
    assigned = assign(candidates, likeness);
  }
  for (const Assigned& one : assigned) {
    const auto [query, row] = candidates.pairs[one.pair];
    const RowId runner_up =
        one.query_rival == SIZE_MAX ? kNoRow : candidates.pairs[one.query_rival].second;
    matching.partners.push_back(
        {query, row, 0, one.score, one.score >= matching.threshold, false, runner_up});
  }
  std::vector<Partner>& partners = matching.partners;
  std::ranges::stable_sort(partners, std::greater(),
                           [](const Partner& one) { return std::pair(one.is_match, one.score); });
  matching.matches = std::ranges::count(partners, true, &Partner::is_match);
  partners.resize(std::min(partners.size(),
                           matching.matches + std::max<std::size_t>(matching.matches / 4, 20)));
  for (Partner& one : partners) one.similarity = cosine_of_rows(workload, one.query, one.row);
  matching.evidence = std::move(evidence);
  return matching;
}

KnownMatches compare_with_known(const Matching& matching, std::vector<PairOfRows> known) {
  std::erase_if(known, [&](const PairOfRows& pair) {
    const auto hides = [](const auto& filter, RowId row) { return filter && !(*filter)[row]; };
    return hides(matching.sides.query_filter, pair.first) ||
           hides(matching.sides.data_filter, pair.second);
  });
  std::ranges::sort(known);
  known.erase(std::unique(known.begin(), known.end()), known.end());
  KnownMatches result{.pairs = std::move(known)};
  std::vector<PairOfRows> accepted;
  for (const Partner& one : std::span(matching.partners).first(matching.matches))
    accepted.emplace_back(one.query, one.row);
  std::ranges::sort(accepted);
  std::ranges::set_difference(accepted, result.pairs, std::back_inserter(result.false_matches));
  std::ranges::set_difference(result.pairs, accepted, std::back_inserter(result.missed));
  result.quality = quality_of(matching.threshold, accepted.size() - result.false_matches.size(),
                              accepted.size(), result.pairs.size());

  const Candidates& candidates = matching.evidence->candidates;
  const std::vector<Assigned> all = assign(candidates, matching.evidence->likeness);
  for (std::size_t count = 1, right = 0; count <= all.size(); ++count) {
    const Assigned& last = all[count - 1];
    right += std::ranges::binary_search(result.pairs, candidates.pairs[last.pair]) ? 1 : 0;
    if (count % (1 + all.size() / 100) == 0 || count == all.size())
      result.curve.push_back(quality_of(last.score, right, count, result.pairs.size()));
  }
  return result;
}

std::optional<std::size_t> most_telling(std::size_t count, std::size_t cut,
                                        std::vector<std::size_t> asked) {
  std::ranges::sort(asked);
  const double reach = 2 + static_cast<double>(count) / 20;
  std::optional<std::size_t> best;
  double most = 0;
  auto next = asked.begin();
  for (std::size_t place = 0; place < count; ++place) {
    while (next != asked.end() && *next < place) ++next;
    double gap = reach;
    if (next != asked.end()) gap = std::min(gap, static_cast<double>(*next - place));
    if (next != asked.begin()) gap = std::min(gap, static_cast<double>(place - next[-1]));
    const double away = (static_cast<double>(place) - static_cast<double>(cut)) / reach;
    if (const double worth = gap / (1 + away * away); worth > most) {
      most = worth;
      best = place;
    }
  }
  return best;
}

}  // namespace joinscope
