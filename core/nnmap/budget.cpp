#include "core/nnmap/budget.hpp"

#include <algorithm>
#include <set>

#include "core/join/join.hpp"
#include "core/nnmap/build.hpp"
#include "core/nnmap/coverage.hpp"
#include "core/nnmap/stored_map.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kPilotQueries = 200;

double mean_greedy(const JoinInputs& inputs, const Method& config, const std::vector<RowId>& rows,
                   const Progress& progress) {
  if (rows.empty()) return 0;
  const JoinResult result = run_join(inputs, config, Within{0}, {.rows = rows}, progress.silent());
  double total = 0;
  for (const RowId query : rows) total += result.work[query].greedy;
  return total / static_cast<double>(rows.size());
}

/// Only the anchors that the sample hangs from are searched.
double anchored_cost(JoinInputs inputs, std::vector<RowId> sample, double coverage,
                     const Progress& progress) {
  const Workload& workload = inputs.workload;
  RowMask covered(workload.queries->rows());
  for (const RowId query : choose_covered(*inputs.tree, coverage)) covered[query] = true;
  std::erase_if(sample, [&](RowId query) { return covered[query]; });
  inputs.tree = std::make_shared<QueryTree>(anchor_tree(workload, *inputs.tree, covered));

  std::vector<RowId> anchors;
  for (RowId query : sample) {
    while (inputs.tree->parent[query] != kNoRow) query = inputs.tree->parent[query];
    if (covered[query]) anchors.push_back(query);
    covered[query] = false;
  }
  const auto map = std::make_shared<NnMap>(empty_witnesses(covered.size(), 1, false));
  search_witnesses(workload, *inputs.index, anchors, {}, *map, progress.silent());
  inputs.nn_map = map;
  inputs.ood = {map, &map->ood};
  return mean_greedy(inputs, Walk{.nnmap = true, .sharing = Sharing::kSoft}, sample, progress);
}

/// The mean greedy distances that a query saves; straight lines join the pilot's points.
double saving_at(const EntryCosts& costs, double coverage) {
  double from = 0;
  double from_saving = 0;
  for (std::size_t level = 0;; ++level) {
    const bool full = level == kPilotCoverages.size();
    const double to = full ? 1 : kPilotCoverages[level];
    const double residual = full ? 0 : std::min(costs.cold, costs.anchored[level]);
    const double to_saving = costs.cold - (1 - to) * residual;
    if (coverage <= to || full) {
      return from_saving + (to_saving - from_saving) * (coverage - from) / (to - from);
    }
    from = to;
    from_saving = to_saving;
  }
}

/// As much of `coverage` as `room` bytes hold.
NnMapChoice choice_within(const NnMapCandidate& candidate, double coverage, std::size_t room,
                          std::size_t width) {
  const auto bytes_for = [&](std::size_t covered) {
    return map_bytes(candidate.rows, covered == candidate.queries ? candidate.rows : covered,
                     width);
  };
  std::size_t covered = covered_count(candidate.queries, coverage);
  if (bytes_for(covered) > room) {
    covered = std::min(covered - 1, room / map_bytes(candidate.rows + 1, 1, width));
  }
  if (covered == 0) return {};
  const auto queries = static_cast<double>(candidate.queries);
  const double share = static_cast<double>(covered) / queries;
  return {covered, share, bytes_for(covered),
          candidate.frequency * queries * saving_at(candidate.costs, share)};
}

/// What the pair saves under these choices, by its own map or else by its best detour.
double benefit_of(std::span<const NnMapCandidate> candidates, std::span<const NnMapChoice> choices,
                  std::size_t pair) {
  if (choices[pair].covered > 0) return choices[pair].benefit;
  const NnMapCandidate& candidate = candidates[pair];
  double saving = 0;
  for (const NnMapDetour& detour : candidate.detours) {
    saving = std::max(saving, choices[detour.first].coverage * choices[detour.second].coverage *
                                  (candidate.costs.cold - detour.cost));
  }
  return candidate.frequency * static_cast<double>(candidate.queries) * saving;
}

/// For each candidate, the pairs that its map may serve: its own, and those with a detour over it.
std::vector<std::set<std::size_t>> served_pairs(std::span<const NnMapCandidate> candidates) {
  std::vector<std::set<std::size_t>> served(candidates.size());
  for (std::size_t pair = 0; pair < candidates.size(); ++pair) {
    served[pair].insert(pair);
    for (const NnMapDetour& detour : candidates[pair].detours) {
      served[detour.first].insert(pair);
      served[detour.second].insert(pair);
    }
  }
  return served;
}

}  // namespace

EntryCosts pilot_entry_costs(const JoinInputs& inputs, const Progress& progress) {
  const std::vector<RowId> sample = sample_rows(inputs.tree->order, kPilotQueries, 1);
  EntryCosts costs{.cold = mean_greedy(inputs, {}, sample, progress)};
  for (std::size_t level = 0; level < kPilotCoverages.size(); ++level) {
    progress.report("Pilot run", static_cast<double>(level) / kPilotCoverages.size());
    costs.anchored[level] = anchored_cost(inputs, sample, kPilotCoverages[level], progress);
  }
  return costs;
}

double pilot_shared_entry(const JoinInputs& inputs, const Progress& progress) {
  return mean_greedy(inputs, Walk{.sharing = Sharing::kSoft},
                     sample_rows(inputs.tree->order, kPilotQueries, 1), progress);
}

double pilot_composed_entry(const JoinInputs& direct, const JoinInputs& first,
                            const JoinInputs& second, const Progress& progress) {
  const std::vector<RowId> sample = sample_rows(direct.tree->order, kPilotQueries, 1);
  const auto witnesses_of = [&](const JoinInputs& hop, std::vector<RowId> rows) {
    NnMap map = empty_witnesses(hop.workload.queries->rows(), 1, false);
    const std::set<RowId> distinct(rows.begin(), rows.end());
    search_witnesses(hop.workload, *hop.index, std::vector(distinct.begin(), distinct.end()),
                     nullptr, map, progress.silent());
    for (RowId& row : rows) row = map.of(row).front().row;
    return rows;
  };
  const std::vector<RowId> seeds = witnesses_of(second, witnesses_of(first, sample));
  const auto hints =
      std::make_shared<NnMap>(empty_witnesses(direct.workload.queries->rows(), 1, false));
  hints->hints = true;
  for (std::size_t i = 0; i < sample.size(); ++i) hints->entries[sample[i]] = {seeds[i], 0};
  return mean_greedy({.workload = direct.workload, .index = direct.index, .nn_map = hints},
                     Walk{.nnmap = true}, sample, progress);
}

std::vector<NnMapChoice> choose_maps(std::span<const NnMapCandidate> candidates, std::size_t budget,
                                     std::size_t width) {
  std::vector<double> coverages(kPilotCoverages.begin(), kPilotCoverages.end());
  coverages.push_back(1);
  std::vector<NnMapChoice> choices(candidates.size());
  const std::vector<std::set<std::size_t>> served = served_pairs(candidates);
  const auto benefit_with = [&](std::size_t pair, NnMapChoice choice) {
    std::swap(choices[pair], choice);
    double sum = 0;
    for (const std::size_t other : served[pair]) sum += benefit_of(candidates, choices, other);
    choices[pair] = choice;
    return sum;
  };
  for (std::size_t left = budget;;) {
    NnMapChoice* raised = nullptr;
    NnMapChoice best;
    double best_rate = 0;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      for (const double coverage : coverages) {
        const NnMapChoice now = choices[i];
        const NnMapChoice next = choice_within(candidates[i], coverage, left + now.bytes, width);
        if (next.covered <= now.covered) continue;
        // A complete map stores no row numbers, so the last step may even be free.
        const std::size_t cost = next.bytes > now.bytes ? next.bytes - now.bytes : 1;
        const double rate =
            (benefit_with(i, next) - benefit_with(i, now)) / static_cast<double>(cost);
        if (rate <= best_rate) continue;
        raised = &choices[i];
        best = next;
        best_rate = rate;
      }
    }
    if (raised == nullptr) break;
    left = left + raised->bytes - best.bytes;
    *raised = best;
  }
  for (std::size_t pair = 0; pair < choices.size(); ++pair) {
    choices[pair].benefit = benefit_of(candidates, choices, pair);
    choices[pair].composed = choices[pair].covered == 0 && choices[pair].benefit > 0;
  }
  return choices;
}

}  // namespace joinscope
