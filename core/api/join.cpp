#include "core/api/join.hpp"

#include <nlohmann/json.hpp>

#include "core/join/model/transpose.hpp"

namespace joinscope {

std::optional<Plan> settle(Document& document, const Progress& progress) {
  if (!document.spec.automatic) return std::nullopt;
  Plan plan = plan_join(document.project, document.spec, progress);
  document.ask(document.spec.with(plan.config));
  return plan;
}

JoinResult join(const Project& project, const JoinSpec& spec, const Progress& progress) {
  return run_join(project.prepare(spec, progress), spec.config, spec.threshold.value(), {},
                  progress);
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
    outcome.stats =
        stream_join(outcome.inputs, spec.config, spec.threshold.value(), pass_on, progress);
  }
  return outcome;
}

nlohmann::ordered_json join_report(const Project& project, const JoinSpec& spec,
                                   const JoinOutcome& outcome) {
  const JoinInputs& inputs = outcome.inputs;
  const JoinStats& stats = outcome.stats;
  nlohmann::ordered_json report{{"method", nearest_method(spec.config).name},
                                {"flags", to_flags(spec.config)},
                                {"metric", name_of(inputs.workload.metric)},
                                {"threshold", spec.threshold.value()},
                                {"queries", stats.queries},
                                {"pairs", outcome.pairs},
                                {"distance_computations", stats.distances},
                                {"build_seconds", project.store()->offline_seconds()},
                                {"join_seconds", stats.seconds},
                                {"threads", stats.threads}};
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
    report["ood_ratio"] = ood_ratio(inputs.workload, *inputs.ood, spec.config.ood_cutoff);
  if (outcome.estimated_recall) report["estimated_recall"] = *outcome.estimated_recall;
  if (outcome.plan) {
    report["estimated_recall"] = outcome.plan->estimated_recall;
    report["planning_seconds"] = outcome.plan->seconds;
    report["reason"] = outcome.plan->reason;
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
