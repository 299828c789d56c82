#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <memory>
#include <nlohmann/json.hpp>

#include "app/cli/console.hpp"
#include "app/cli/sweep_commands.hpp"
#include "core/api/experiments.hpp"
#include "core/api/files.hpp"
#include "core/api/project.hpp"

namespace joinscope::cli {
namespace {

struct OodFlags {
  JobOptions job;
  bool per_query = false;
  std::optional<std::int64_t> query;
};

struct VersusFlags {
  JobOptions job;
  std::string baseline;
  bool per_query = false;
  std::string steps;
  std::string recall;
  std::optional<std::int64_t> query;
};

TruthPtr truth_of_job(const Job& job, const Progress& progress) {
  return job.project.truth(job.spec)->at(job.spec.asked(), progress);
}

nlohmann::ordered_json effect_json(const JoinEffect& effect) {
  return {{"recall", effect.recall.value()}, {"distances_per_query", effect.steps_per_query}};
}

nlohmann::ordered_json score_group_json(const OodStudy& study, std::span<const RowId> queries) {
  const Recall bfs = pooled_recall(outcomes_of(study.bfs, queries));
  return {{"queries", queries.size()},
          {"exact_pairs", bfs.total},
          {"bfs_recall", bfs.value()},
          {"hybrid_recall", pooled_recall(outcomes_of(study.hybrid, queries)).value()}};
}

nlohmann::ordered_json study_json(const Workload& workload, const OodStudy& study, double cutoff) {
  const ScoreHistogram histogram = bin_scores(workload, *study.scores);
  nlohmann::ordered_json json{
      {"ood_cutoff", cutoff},
      {"ood_ratio", ood_ratio(workload, *study.scores, cutoff)},
      {"queries_run", study.bfs.size()},
      {"bfs", effect_json(effect_of(study.bfs))},
      {"adaptive", effect_json(study.at_cutoff(cutoff))},
      {"hybrid", effect_json(effect_of(study.hybrid))},
      {"auc", number_or_null(study.predictive_power())},
      {"no_data_neighbour", score_group_json(study, histogram.no_data_neighbour)}};
  for (const ScoreBin& bin : histogram.bins) {
    json["bins"].push_back({{"low", bin.low}, {"high", bin.high}});
    json["bins"].back().update(score_group_json(study, bin.queries));
  }
  return json;
}

void print_scores(const VectorSet& queries, const OodStudy& study, double cutoff) {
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
  write_file({}, text);
}

nlohmann::ordered_json edges_json(const VectorSet& set, const std::vector<Match>& edges) {
  nlohmann::ordered_json json = nlohmann::ordered_json::array();
  for (const Match& edge : edges)
    json.push_back({{"row", id_of(set, edge.row)}, {"length", edge.distance}});
  return json;
}

void print_neighbourhood(const Job& job, RowId query, double cutoff, const Progress& progress) {
  const Workload workload = job.workload();
  const OodNeighbourhood around = ood_neighbourhood(
      workload, *job.project.index(job.spec, IndexRole::kMerged, progress), query);
  nlohmann::ordered_json json{{"query", id_of(*workload.queries, query)},
                              {"score", nullptr},
                              {"d1", nullptr},
                              {"d2", nullptr},
                              {"ood", around.score.is_ood(cutoff)},
                              {"data_neighbours", nlohmann::ordered_json::array()},
                              {"query_neighbours", edges_json(*workload.queries, around.queries)}};
  if (around.score.has_data_neighbour()) {
    json.update(
        {{"score", around.score.value()}, {"d1", around.score.d1}, {"d2", around.score.d2}});
  }
  for (const auto& near : around.data) {
    json["data_neighbours"].push_back(
        {{"row", id_of(*workload.data, near.edge.row)},
         {"length", near.edge.distance},
         {"data_neighbours", edges_json(*workload.data, near.onward)}});
  }
  print_json(json);
}

void run_ood_command(OodFlags flags) {
  const Progress progress = console_progress();
  SettingsRequest& settings = flags.job.settings;
  const Method config = settings.applied_to(find_preset("mi-adapt").config);
  if (config != adaptive_variant(config) || settings.method.value_or("mi-adapt") != "mi-adapt") {
    throw UsageError("ood studies mi-adapt, so it takes no other method, sharing or hybrid mode");
  }
  if (flags.query && !settings.has_threshold()) settings.threshold = 0;  // scores need none
  const Job job = open_without_method(flags.job, progress);
  require_true_metric(job.workload().metric, "the OOD score");
  if (flags.query) {
    return print_neighbourhood(job, query_row(job, *flags.query), config.as_walk().ood_cutoff,
                               progress);
  }
  const OodStudy study =
      study_ood(job.project, job.spec.with(config), *truth_of_job(job, progress), progress);
  if (flags.per_query)
    return print_scores(*job.workload().queries, study, config.as_walk().ood_cutoff);
  print_json(study_json(job.workload(), study, config.as_walk().ood_cutoff));
}

void print_outcomes(const VectorSet& queries, std::span<const QueryOutcome> method,
                    std::span<const QueryOutcome> baseline) {
  std::string text = "query,exact_pairs,pairs,steps,baseline_pairs,baseline_steps\n";
  for (std::size_t i = 0; i < method.size(); ++i) {
    text += fmt::format("{},{},{},{},{},{}\n", id_of(queries, method[i].query),
                        method[i].recall.total, method[i].recall.found, method[i].steps,
                        baseline[i].recall.found, baseline[i].steps);
  }
  write_file({}, text);
}

nlohmann::ordered_json buckets_json(std::span<const QueryOutcome> method,
                                    std::span<const QueryOutcome> baseline) {
  const std::vector<MatchBucket> exact = bucket_matches(method, &Recall::total);
  const std::vector<MatchBucket> own = bucket_matches(method, &Recall::found);
  const std::vector<MatchBucket> other = bucket_matches(baseline, &Recall::found);
  nlohmann::ordered_json json;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    json.push_back({{"least", exact[i].least},
                    {"most", exact[i].most},
                    {"exact", exact[i].queries.size()},
                    {"method", own[i].queries.size()},
                    {"baseline", other[i].queries.size()}});
  }
  return json;
}

nlohmann::ordered_json approach_json(const ApproachCurve& curve) {
  nlohmann::ordered_json json = nlohmann::ordered_json::array();
  for (const ApproachPoint& point : curve.points) {
    json.push_back({{"step", point.step},
                    {"lower_quartile", point.lower_quartile},
                    {"median", point.median},
                    {"upper_quartile", point.upper_quartile}});
  }
  return {{"queries_without_data", curve.without_data}, {"points", json}};
}

/// The queries of the cells that --only-steps and --only-recall leave, ascending.
std::vector<RowId> chosen_cells(const OutcomeTable& table, const VersusFlags& flags) {
  std::vector<RowId> queries;
  for (std::size_t steps = 0; steps < 3; ++steps) {
    for (std::size_t recall = 0; recall < 3; ++recall) {
      if (!flags.steps.empty() && flags.steps != kStepWords.at(steps)) continue;
      if (!flags.recall.empty() && flags.recall != kRecallWords.at(recall)) continue;
      queries.insert(queries.end(), table[steps][recall].begin(), table[steps][recall].end());
    }
  }
  std::ranges::sort(queries);
  return queries;
}

void print_match_curves(const Job& job, const Method& baseline, RowId query,
                        const Progress& progress) {
  const std::vector<Match> truth = job.project.truth(job.spec)->of_query(job.spec.asked(), query);
  const auto curve_json = [&](const Method& config) -> nlohmann::ordered_json {
    const JoinInputs inputs = job.project.prepare(job.spec.with(config), progress);
    const MatchCurve curve =
        trace_matches(inputs, config, job.spec.asked(), query, truth, progress);
    return {{"method", describe(config)}, {"steps", curve.steps}, {"found_at", curve.found_at}};
  };
  nlohmann::ordered_json json{{"query", id_of(*job.workload().queries, query)},
                              {"exact_pairs", truth.size()}};
  json["method"] = curve_json(job.spec.config);
  json["baseline"] = curve_json(baseline);
  print_json(json);
}

void run_versus_command(const VersusFlags& flags) {
  const Progress progress = console_progress();
  const Method other = find_preset(flags.baseline).config;
  const Job job = open_job(flags.job, progress);
  if (flags.query) return print_match_curves(job, other, query_row(job, *flags.query), progress);
  const TruthPtr truth = truth_of_job(job, progress);
  const JoinInputs inputs = job.project.prepare(job.spec, progress);
  const JoinInputs other_inputs = job.project.prepare(job.spec.with(other), progress);
  const std::vector<QueryOutcome> method = run_queries(inputs, job.spec.config, *truth, progress);
  const std::vector<QueryOutcome> baseline = run_queries(other_inputs, other, *truth, progress);
  const OutcomeTable table = compare_outcomes(method, baseline);
  const std::vector<RowId> chosen = chosen_cells(table, flags);
  if (flags.per_query) {
    return print_outcomes(*inputs.workload.queries, outcomes_of(method, chosen),
                          outcomes_of(baseline, chosen));
  }
  nlohmann::ordered_json json{{"method", describe(job.spec.config)},
                              {"baseline", describe(other)},
                              {"queries_run", method.size()}};
  for (std::size_t steps = 0; steps < 3; ++steps) {
    for (std::size_t recall = 0; recall < 3; ++recall) {
      json["cells"].push_back({{"steps", kStepWords.at(steps)},
                               {"recall", kRecallWords.at(recall)},
                               {"queries", table[steps][recall].size()}});
    }
  }
  json["matches_per_query"] = buckets_json(method, baseline);
  json["best_distance"] = {
      {"queries", std::min(chosen.size(), kApproachQueries)},
      {"method",
       approach_json(trace_approach(inputs, job.spec.config, job.spec.asked(), chosen, progress))},
      {"baseline",
       approach_json(trace_approach(other_inputs, other, job.spec.asked(), chosen, progress))}};
  print_json(json);
}

}  // namespace

void add_ood_command(CLI::App& app) {
  const auto flags = std::make_shared<OodFlags>();
  CLI::App& command =
      *app.add_subcommand("ood", "OOD scores, and recall by score under BFS and hybrid search");
  add_job_options(command, flags->job, Asks::kThreshold);
  command.add_flag("--per-query", flags->per_query, "Print CSV with a row for each query")
      ->group("Experiment");
  command.add_option("--query", flags->query, "Print the edges that make up this query's score")
      ->excludes("--per-query")
      ->group("Experiment");
  command.callback([flags] { run_ood_command(*flags); });
}

void add_versus_command(CLI::App& app) {
  const auto flags = std::make_shared<VersusFlags>();
  CLI::App& command = *app.add_subcommand("versus", "Compare two methods query by query");
  add_job_options(command, flags->job);
  command.add_option("--baseline", flags->baseline, "The preset to compare --method with")
      ->required()
      ->group("Experiment");
  command.add_flag("--per-query", flags->per_query, "Print CSV with a row for each query")
      ->group("Experiment");
  command
      .add_option("--query", flags->query, "Print the steps at which this query meets its matches")
      ->excludes("--per-query")
      ->group("Experiment");
  const auto add_choice = [&](const std::string& flag, std::string& target, const auto& words) {
    command.add_option(flag, target, "Follow only the queries that compare in this way")
        ->check(CLI::IsMember(std::vector<std::string>(words.begin(), words.end())))
        ->group("Experiment");
  };
  add_choice("--only-steps", flags->steps, kStepWords);
  add_choice("--only-recall", flags->recall, kRecallWords);
  command.callback([flags] { run_versus_command(*flags); });
}

}  // namespace joinscope::cli
