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

}  // namespace joinscope
