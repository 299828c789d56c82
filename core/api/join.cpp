#include "core/api/join.hpp"

#include <nlohmann/json.hpp>

#include "core/join/model/transpose.hpp"

namespace joinscope {

std::optional<Plan> settle(Document& document, const Progress& progress, bool may_swap) {
  const Stopwatch clock;
  const double offline_before = document.project.store()->offline_seconds();
  Plan plan{.config = Exact{}};
  if (document.spec.automatic) {
    plan = plan_join(document.project, document.spec, progress, may_swap);
  } else if (const auto why = filter_calls_for_scan(document.project, document.spec, progress)) {
    plan.reason = "exact: " + *why + ".";
    plan.replaces_map = true;
    plan.seconds = clock.seconds() - (document.project.store()->offline_seconds() - offline_before);
  } else {
    return std::nullopt;
  }
  document.ask((plan.swapped ? document.spec.swapped() : document.spec).with(plan.config));
  return plan;
}

JoinResult join(const Project& project, const JoinSpec& spec, const Progress& progress) {
  return run_join(project.prepare(spec, progress), spec.config, spec.asked(),
                  {.exact_plan = kept_exact_plan(project, spec)}, progress);
}

JoinOutcome join(const Project& project, const JoinSpec& spec, const PairSink& sink,
                 bool turned_round, const Progress& progress) {
  JoinOutcome outcome{project.prepare(spec, progress)};
  const auto pass_on = [&](const PairTable& pairs) {
    outcome.pairs += pairs.size();
    sink(pairs);
  };
  if (turned_round) {
    const JoinResult result = join(project, spec, progress);
    outcome.stats = result.stats;
    pass_on(transpose(result.pairs, outcome.inputs.workload.data->rows()));
  } else {
    outcome.stats = stream_join(outcome.inputs, spec.config, spec.asked(), pass_on, progress,
                                kPairsAtOnce, kept_exact_plan(project, spec));
  }
  return outcome;
}

nlohmann::ordered_json join_report(const Project& project, const JoinSpec& spec,
                                   const JoinOutcome& outcome) {
  const JoinInputs& inputs = outcome.inputs;
  const JoinStats& stats = outcome.stats;
  nlohmann::ordered_json report{{"method", nearest_preset(spec.config).name},
                                {"flags", to_flags(spec.config)},
                                {"metric", name_of(inputs.workload.metric)},
                                {"threshold", spec.threshold().value_or(0)},
                                {"queries", stats.queries},
                                {"pairs", outcome.pairs},
                                {"distance_computations", stats.distances},
                                {"build_seconds", project.store()->offline_seconds()},
                                {"join_seconds", stats.seconds},
                                {"threads", stats.threads}};
  if (spec.is_nearest()) {
    report.erase("threshold");
    report["k"] = spec.asked().k();
    report["ef"] = spec.config.walks()
                       ? nlohmann::ordered_json(search_width(inputs.workload, spec.config))
                       : nullptr;
    report["rule"] = rule_of(inputs, spec.config);
  }
  if (const auto& cells = inputs.cells) {
    report["cells"] = cells->cells();
    if (spec.config.online()) report["build_seconds"] = cells->sorting_seconds();
    if (spec.config.nprobe() > 0) report["nprobe"] = spec.config.nprobe();
    if (cells->tuning().recall) report["estimated_recall"] = *cells->tuning().recall;
    report["planning_seconds"] = cells->tuning().seconds;
  }
  if (inputs.index) {
    report["index"] = name_of(inputs.index->options.kind);
    report["hybrid_queries"] = stats.hybrid_queries;
  }
  if (inputs.nn_map) report["map_seconds"] = project.store()->map_seconds();
  if (inputs.tree) {
    report["order_seconds"] = stats.order_seconds;
    report["order_distance_computations"] = inputs.tree->distances;
    report["sharing_cache_bytes"] = stats.cache_bytes;
  }
  if (inputs.ood)
    report["ood_ratio"] = ood_ratio(inputs.workload, *inputs.ood, spec.config.as_walk().ood_cutoff);
  if (outcome.estimated_recall) report["estimated_recall"] = *outcome.estimated_recall;
  if (outcome.plan) {
    report["estimated_recall"] = outcome.plan->estimated_recall;
    report["planning_seconds"] = outcome.plan->seconds;
    report["reason"] = outcome.plan->reason;
    report["swapped"] = outcome.plan->swapped;
    // Whoever asked for the NN-Map may read its keys.
    if (outcome.plan->replaces_map) {
      report.update({{"index", name_of(spec.index.kind)},
                     {"hybrid_queries", 0},
                     {"map_seconds", 0.0},
                     {"ood_ratio", 0.0}});
    }
    for (const Trial& trial : outcome.plan->trials) {
      report["trials"].push_back({{"flags", to_flags(trial.config)},
                                  {"recall", trial.recall},
                                  {"assured_recall", trial.assured_recall},
                                  {"work", trial.work}});
    }
  }
  if (outcome.recall) {
    report["recall"] = outcome.recall->value();
    report["exact_pairs"] = outcome.recall->total;
  }
  return report;
}

}  // namespace joinscope
