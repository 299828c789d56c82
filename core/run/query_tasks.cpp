// The tasks that study methods query by query.

#include <fmt/format.h>

#include <algorithm>

#include "core/api/experiments.hpp"
#include "core/api/studies.hpp"
#include "core/run/asking.hpp"
#include "core/run/runner.hpp"

namespace joinscope {
namespace {

Report effect_json(const JoinEffect& effect) {
  return {{"recall", effect.recall.value()}, {"distances_per_query", effect.steps_per_query}};
}

Report score_group_json(const OodStudy& study, std::span<const RowId> queries) {
  const Recall bfs = pooled_recall(outcomes_of(study.bfs, queries));
  return {{"queries", queries.size()},
          {"exact_pairs", bfs.total},
          {"bfs_recall", bfs.value()},
          {"hybrid_recall", pooled_recall(outcomes_of(study.hybrid, queries)).value()}};
}

Report study_json(const Workload& workload, const OodStudy& study, double cutoff) {
  const ScoreHistogram histogram = bin_scores(workload, *study.scores);
  Report report{{"ood_cutoff", cutoff},
                {"ood_ratio", ood_ratio(workload, *study.scores, cutoff)},
                {"queries_run", study.bfs.size()},
                {"bfs", effect_json(effect_of(study.bfs))},
                {"adaptive", effect_json(study.at_cutoff(cutoff))},
                {"hybrid", effect_json(effect_of(study.hybrid))},
                {"auc", value_or_null(study.predictive_power())},
                {"no_data_neighbour", score_group_json(study, histogram.no_data_neighbour)}};
  for (const ScoreBin& bin : histogram.bins) {
    report["bins"].push_back({{"low", bin.low}, {"high", bin.high}});
    report["bins"].back().update(score_group_json(study, bin.queries));
  }
  return report;
}

std::string scores_csv(const VectorSet& queries, const OodStudy& study, double cutoff) {
  std::string text =
      "query,score,d1,d2,ood,exact_pairs,bfs_pairs,hybrid_pairs,bfs_steps,hybrid_steps\n";
  for (std::size_t i = 0; i < study.bfs.size(); ++i) {
    const QueryOutcome& bfs = study.bfs[i];
    const OodScore& score = (*study.scores)[bfs.query];
    const std::string numbers = score.has_data_neighbour()
                                    ? fmt::format("{},{},{}", score.value(), score.d1, score.d2)
                                    : ",,";
    text += fmt::format("{},{},{},{},{},{},{},{}\n", id_of(queries, bfs.query), numbers,
                        score.is_ood(cutoff), bfs.recall.total, bfs.recall.found,
                        study.hybrid[i].recall.found, bfs.steps, study.hybrid[i].steps);
  }
  return text;
}

Report edges_json(const VectorSet& set, const std::vector<Match>& edges) {
  Report report = Report::array();
  for (const Match& edge : edges)
    report.push_back({{"row", id_of(set, edge.row)}, {"length", edge.distance}});
  return report;
}

Report neighbourhood_json(const Document& job, RowId query, double cutoff,
                          const Progress& progress) {
  const Workload workload = job.workload();
  const OodNeighbourhood around = ood_neighbourhood(
      workload, *job.project.index(job.spec, IndexRole::kMerged, progress), query);
  Report report{{"query", id_of(*workload.queries, query)},
                {"score", nullptr},
                {"d1", nullptr},
                {"d2", nullptr},
                {"ood", around.score.is_ood(cutoff)},
                {"data_neighbours", Report::array()},
                {"query_neighbours", edges_json(*workload.queries, around.queries)}};
  if (around.score.has_data_neighbour()) {
    report.update(
        {{"score", around.score.value()}, {"d1", around.score.d1}, {"d2", around.score.d2}});
  }
  for (const auto& near : around.data) {
    report["data_neighbours"].push_back(
        {{"row", id_of(*workload.data, near.edge.row)},
         {"length", near.edge.distance},
         {"data_neighbours", edges_json(*workload.data, near.onward)}});
  }
  return report;
}

std::string outcomes_csv(const VectorSet& queries, std::span<const QueryOutcome> method,
                         std::span<const QueryOutcome> baseline) {
  std::string text = "query,exact_pairs,pairs,steps,baseline_pairs,baseline_steps\n";
  for (std::size_t i = 0; i < method.size(); ++i) {
    text += fmt::format("{},{},{},{},{},{}\n", id_of(queries, method[i].query),
                        method[i].recall.total, method[i].recall.found, method[i].steps,
                        baseline[i].recall.found, baseline[i].steps);
  }
  return text;
}

Report buckets_json(std::span<const QueryOutcome> method, std::span<const QueryOutcome> baseline) {
  const std::vector<MatchBucket> exact = bucket_matches(method, &Recall::total);
  const std::vector<MatchBucket> own = bucket_matches(method, &Recall::found);
  const std::vector<MatchBucket> other = bucket_matches(baseline, &Recall::found);
  Report report;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    report.push_back({{"least", exact[i].least},
                      {"most", exact[i].most},
                      {"exact", exact[i].queries.size()},
                      {"method", own[i].queries.size()},
                      {"baseline", other[i].queries.size()}});
  }
  return report;
}

Report approach_json(const ApproachCurve& curve) {
  Report report = Report::array();
  for (const ApproachPoint& point : curve.points) {
    report.push_back({{"step", point.step},
                      {"lower_quartile", point.lower_quartile},
                      {"median", point.median},
                      {"upper_quartile", point.upper_quartile}});
  }
  return {{"queries_without_data", curve.without_data}, {"points", report}};
}

/// The queries of the cells that --only-steps and --only-recall leave, ascending.
std::vector<RowId> chosen_cells(const OutcomeTable& table, const task::Versus& task) {
  std::vector<RowId> queries;
  for (std::size_t steps = 0; steps < 3; ++steps) {
    for (std::size_t recall = 0; recall < 3; ++recall) {
      if (!task.steps.empty() && task.steps != kStepWords.at(steps)) continue;
      if (!task.recall.empty() && task.recall != kRecallWords.at(recall)) continue;
      queries.insert(queries.end(), table[steps][recall].begin(), table[steps][recall].end());
    }
  }
  std::ranges::sort(queries);
  return queries;
}

Report match_curves_json(const Document& job, const Method& baseline, RowId query,
                         const Progress& progress) {
  const std::vector<Match> truth = true_matches(job.project, job.spec, query);
  const auto curve_json = [&](const Method& config) -> Report {
    const JoinInputs inputs = job.project.prepare(job.spec.with(config), progress);
    const MatchCurve curve =
        trace_matches(inputs, config, job.spec.asked(), query, truth, progress);
    return {{"method", describe(config)}, {"steps", curve.steps}, {"found_at", curve.found_at}};
  };
  Report report{{"query", id_of(*job.workload().queries, query)}, {"exact_pairs", truth.size()}};
  report["method"] = curve_json(job.spec.config);
  report["baseline"] = curve_json(baseline);
  return report;
}

}  // namespace

void perform(const task::Ood& task, Runner& runner) {
  const Progress& progress = runner.progress;
  SettingsRequest& settings = runner.request.settings;
  const Method config = with_switches(find_preset("mi-adapt").config, settings.switches);
  if (config != adaptive_variant(config) || settings.method.value_or("mi-adapt") != "mi-adapt") {
    throw UsageError("ood studies mi-adapt, so it takes no other method, sharing or hybrid mode");
  }
  if (task.query && !settings.has_threshold()) settings.threshold = 0;  // scores need none
  const Document& job = runner.pose_without_method(Asks::kThreshold);
  require_true_metric(job.workload().metric, "the OOD score");
  if (task.query) {
    return runner.print(neighbourhood_json(job, runner.query_row(*task.query),
                                           config.as_walk().ood_cutoff, progress));
  }
  const OodStudy study = study_ood(job.project, job.spec.with(config),
                                   *true_pairs(job.project, job.spec, progress), progress);
  if (task.per_query)
    return runner.print_text(
        scores_csv(*job.workload().queries, study, config.as_walk().ood_cutoff));
  runner.print(study_json(job.workload(), study, config.as_walk().ood_cutoff));
}

void perform(const task::Versus& task, Runner& runner) {
  const Progress& progress = runner.progress;
  const Method other = find_preset(task.baseline).config;
  const Document& job = runner.settle();
  if (task.query)
    return runner.print(match_curves_json(job, other, runner.query_row(*task.query), progress));
  const TruthPtr truth = true_pairs(job.project, job.spec, progress);
  const JoinInputs inputs = job.project.prepare(job.spec, progress);
  const JoinInputs other_inputs = job.project.prepare(job.spec.with(other), progress);
  const std::vector<QueryOutcome> method = run_queries(inputs, job.spec.config, *truth, progress);
  const std::vector<QueryOutcome> baseline = run_queries(other_inputs, other, *truth, progress);
  const OutcomeTable table = compare_outcomes(method, baseline);
  const std::vector<RowId> chosen = chosen_cells(table, task);
  if (task.per_query) {
    return runner.print_text(outcomes_csv(*inputs.workload.queries, outcomes_of(method, chosen),
                                          outcomes_of(baseline, chosen)));
  }
  Report report{{"method", describe(job.spec.config)},
                {"baseline", describe(other)},
                {"queries_run", method.size()}};
  for (std::size_t steps = 0; steps < 3; ++steps) {
    for (std::size_t recall = 0; recall < 3; ++recall) {
      report["cells"].push_back({{"steps", kStepWords.at(steps)},
                                 {"recall", kRecallWords.at(recall)},
                                 {"queries", table[steps][recall].size()}});
    }
  }
  report["matches_per_query"] = buckets_json(method, baseline);
  report["best_distance"] = {
      {"queries", std::min(chosen.size(), kApproachQueries)},
      {"method",
       approach_json(trace_approach(inputs, job.spec.config, job.spec.asked(), chosen, progress))},
      {"baseline",
       approach_json(trace_approach(other_inputs, other, job.spec.asked(), chosen, progress))}};
  runner.print(report);
}

}  // namespace joinscope
