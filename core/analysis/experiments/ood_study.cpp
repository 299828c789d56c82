#include <algorithm>
#include <cmath>

#include "core/api/studies.hpp"
#include "core/join/model/ood.hpp"
#include "core/join/model/trace.hpp"
#include "core/support/round_numbers.hpp"

namespace joinscope {
namespace {

/// Bins over all but the outermost scores, which would squeeze the rest into a few bars.
std::vector<ScoreBin> empty_bins(std::vector<double> finite) {
  // 1 is where a query like the data scores, so it and the usual cut-off always show.
  double low = 0.9;
  double high = 1.7;
  if (!finite.empty()) {
    std::ranges::sort(finite);
    const std::size_t tail = finite.size() / 400;
    low = std::min(low, finite[tail]);
    high = std::max(high, finite[finite.size() - 1 - tail]);
  }
  const double most = std::clamp(2 * std::sqrt(static_cast<double>(finite.size())), 12.0, 48.0);
  const RoundStep step((high - low) / most);
  std::vector<ScoreBin> bins;
  for (auto edge = static_cast<std::int64_t>(low / step.times(1)); step.times(edge) < high;
       ++edge) {
    bins.push_back({step.times(edge), step.times(edge + 1)});
  }
  return bins;
}

}  // namespace

Walk adaptive_variant(const Method& config) {
  Walk variant = config.as_walk();
  variant.nnmap = false;
  variant.merged = true;
  variant.sharing = Sharing::kSelf;
  variant.hybrid = Hybrid::kAdaptive;
  return variant;
}

ScoreHistogram bin_scores(const Workload& workload, const OodScores& scores) {
  const std::vector<RowId> asked = workload.asked_rows();
  std::vector<double> finite;
  for (const RowId query : asked) {
    if (std::isfinite(scores[query].value())) finite.push_back(scores[query].value());
  }
  ScoreHistogram histogram{empty_bins(std::move(finite))};
  std::vector<ScoreBin>& bins = histogram.bins;
  for (const RowId query : asked) {
    if (scores[query].has_data_neighbour()) {
      std::ranges::lower_bound(bins.begin(), bins.end() - 1, scores[query].value(), {},
                               &ScoreBin::high)
          ->queries.push_back(query);
    } else {
      histogram.no_data_neighbour.push_back(query);
    }
  }
  return histogram;
}

JoinEffect effect_of(std::span<const QueryOutcome> outcomes) {
  JoinEffect effect{pooled_recall(outcomes)};
  for (const QueryOutcome& outcome : outcomes) {
    effect.steps_per_query += static_cast<double>(outcome.steps);
  }
  if (!outcomes.empty()) effect.steps_per_query /= static_cast<double>(outcomes.size());
  return effect;
}

JoinEffect OodStudy::at_cutoff(double cutoff) const {
  std::vector<QueryOutcome> picked;
  picked.reserve(bfs.size());
  for (std::size_t i = 0; i < bfs.size(); ++i) {
    picked.push_back((*scores)[bfs[i].query].is_ood(cutoff) ? hybrid[i] : bfs[i]);
  }
  return effect_of(picked);
}

std::optional<double> OodStudy::predictive_power() const {
  std::vector<double> complete;
  std::vector<double> troubled;
  for (const QueryOutcome& outcome : bfs) {
    if (outcome.recall.total == 0) continue;
    (outcome.recall.found == outcome.recall.total ? complete : troubled)
        .push_back((*scores)[outcome.query].value());
  }
  if (complete.empty() || troubled.empty()) return std::nullopt;
  std::ranges::sort(complete);
  double wins = 0;
  for (const double score : troubled) {
    const auto ties = std::ranges::equal_range(complete, score);
    wins +=
        static_cast<double>(ties.begin() - complete.begin()) + static_cast<double>(ties.size()) / 2;
  }
  return wins / static_cast<double>(complete.size() * troubled.size());
}

OodStudy study_ood(const Project& project, const JoinSpec& spec, const Truth& truth,
                   const Progress& progress) {
  Walk hybrid = adaptive_variant(spec.config);
  const JoinInputs inputs = project.prepare(spec.with(hybrid), progress);
  hybrid.hybrid = Hybrid::kForce;
  Walk bfs = hybrid;
  bfs.hybrid = Hybrid::kOff;

  return {inputs.ood, run_queries(inputs, bfs, truth, progress.part(0, 0.2)),
          run_queries(inputs, hybrid, truth, progress.part(0.2, 1))};
}

std::vector<QueryOutcome> outcomes_of(std::span<const QueryOutcome> outcomes,
                                      std::span<const RowId> queries) {
  std::vector<QueryOutcome> chosen;
  for (const RowId query : queries) {
    const auto found = std::ranges::lower_bound(outcomes, query, {}, &QueryOutcome::query);
    if (found != outcomes.end() && found->query == query) chosen.push_back(*found);
  }
  return chosen;
}

OodNeighbourhood ood_neighbourhood(const Workload& workload, const Index& merged, RowId query) {
  const NodeRoles roles(workload, merged.space);
  const auto edge = [&](NodeId from, NodeId to) {
    return Match{roles.locate(to).row, std::sqrt(merged.space.squared(from, to))};
  };
  const NodeId own = roles.query_node(query);
  const std::span<const NodeId> neighbours = merged.graph.edges[own];
  OodNeighbourhood around{score_ood(workload, merged, query, neighbours)};
  for (const NodeId node : neighbours) {
    if (roles.is_data(node)) {
      around.data.push_back({edge(own, node)});
      for (const NodeId next : merged.graph.edges[node]) {
        if (roles.is_data(next)) around.data.back().onward.push_back(edge(node, next));
      }
    } else if (roles.is_query(node)) {
      around.queries.push_back(edge(own, node));
    }
  }
  std::ranges::sort(around.data, {}, [](const auto& near) { return near.edge.distance; });
  return around;
}

}  // namespace joinscope
