#include "core/run/reports.hpp"

#include <fmt/format.h>

#include "core/api/indexes.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/top_k.hpp"
#include "core/project/cache/artifact_store.hpp"
#include "core/support/memory_limit.hpp"

namespace joinscope {
namespace {

/// What every report starts with.
Report report_head(const Outcome& outcome) {
  const Question& question = outcome.document.spec.asked();
  Report report{{"method", nearest_preset(outcome.method).name},
                {"flags", to_flags(outcome.method)},
                {"metric", name_of(outcome.sides.metric)}};
  if (question.is_nearest()) {
    report["k"] = question.k();
    if (const auto limit = outcome.document.spec.limit) report["threshold"] = *limit;
  } else {
    report["threshold"] = question.threshold();
  }
  report["build_seconds"] = outcome.document.project.store()->offline_seconds();
  report["join_seconds"] = outcome.stats.seconds;
  return report;
}

void add_recall_and_notices(const Outcome& outcome, Report& report) {
  const RecallCheck& check = outcome.check.value();
  report["estimated_recall"] = check.recall.value;
  report["recall_low"] = check.recall.low;
  report["recall_high"] = check.recall.high;
  report["check_seconds"] = check.seconds;
  report["followed_up"] = check.followed_up;
  report["mended"] = check.mended;
  if (check.counted) {
    report["recall"] = check.counted->value();
    report["exact_pairs"] = check.counted->total;
  }
  finish_report(outcome, report);
}

void add_plan(const Plan& plan, const JoinSpec& spec, Report& report) {
  report["planning_seconds"] = plan.seconds;
  report["reason"] = plan.reason;
  report["swapped"] = plan.swapped;
  // Whoever asked for the NN-Map may read its keys.
  if (plan.replaces_map) {
    report.update({{"index", name_of(spec.index.kind)},
                   {"hybrid_queries", 0},
                   {"map_seconds", 0.0},
                   {"ood_ratio", 0.0}});
  }
  for (const Trial& trial : plan.trials) {
    report["trials"].push_back({{"flags", to_flags(trial.config)},
                                {"recall", trial.recall},
                                {"assured_recall", trial.assured_recall},
                                {"work", trial.work}});
  }
}

}  // namespace

void finish_report(const Outcome& outcome, Report& report) {
  if (const MemoryLimit* limit = MemoryLimit::current();
      limit != nullptr && limit->traffic().written > 0) {
    report["scratch_bytes_written"] = limit->traffic().written;
    report["scratch_bytes_read"] = limit->traffic().read;
    report["stages_taken_up"] = limit->stages().taken_up();
  }
  report["notices"] = Report::array();
  for (const Notice& notice : outcome.notices) {
    Report& added = report["notices"].emplace_back(Report{
        {"code", name_of(notice.code)}, {"warning", notice.is_warning()}, {"text", notice.text}});
    if (!notice.remedy) continue;
    for (const auto& change : notice.remedy->changes)
      std::visit([&](const auto& value) { added["remedy"][change.first] = value; }, change.second);
  }
}

void notify_of_formulas(Runner& runner, std::size_t count) {
  if (count == 0) return;
  runner.notify(
      {NoticeCode::kFormulas,
       fmt::format("{} got an apostrophe in front, lest a spreadsheet run {} as a formula; "
                   ".parquet and .jsonl keep every value as it is",
                   count == 1 ? "one text" : fmt::format("{} texts", count),
                   count == 1 ? "it" : "one")});
}

Report join_report(const Outcome& outcome, const JoinInputs& inputs) {
  const JoinSpec& spec = outcome.document.spec;
  const Method& method = outcome.method;
  const JoinStats& stats = outcome.stats;
  Report report = report_head(outcome);
  report.update({{"queries", stats.queries},
                 {"pairs", outcome.pairs},
                 {"distance_computations", stats.distances},
                 {"threads", stats.threads}});
  if (spec.is_nearest()) {
    report["ef"] = method.walks() ? Report(search_width(inputs.workload, method)) : nullptr;
    report["rule"] = rule_of(inputs, method);
  }
  if (const auto& cells = inputs.cells) {
    report["cells"] = cells->cells();
    if (method.online()) report["build_seconds"] = cells->sorting_seconds();
    if (method.nprobe() > 0) report["nprobe"] = method.nprobe();
    report["planning_seconds"] = cells->tuning().seconds;
  }
  if (inputs.index) {
    report["index"] = name_of(inputs.index->options.kind);
    report["hybrid_queries"] = stats.hybrid_queries;
  }
  if (inputs.nn_map) report["map_seconds"] = outcome.document.project.store()->map_seconds();
  if (inputs.tree) {
    report["order_seconds"] = stats.order_seconds;
    report["order_distance_computations"] = inputs.tree->distances;
    report["sharing_cache_bytes"] = stats.cache_bytes;
  }
  if (inputs.ood)
    report["ood_ratio"] = ood_ratio(inputs.workload, *inputs.ood, method.as_walk().ood_cutoff);
  if (outcome.plan) add_plan(*outcome.plan, spec, report);
  add_recall_and_notices(outcome, report);
  return report;
}

std::string join_summary(const Outcome& outcome, const JoinInputs& inputs) {
  const Question& question = outcome.document.spec.asked();
  const Method& method = outcome.method;
  const JoinStats& stats = outcome.stats;
  std::string line;
  if (question.is_nearest()) {
    const std::size_t width = search_width(inputs.workload, method);
    line =
        fmt::format("{}{}: the {} nearest rows of {} queries in {:.3f} s", rule_of(inputs, method),
                    width > 0 ? fmt::format(", {} {}", width_name(method), width) : "",
                    question.k(), stats.queries, stats.seconds);
  } else {
    line = fmt::format("{}: {} pairs for {} queries in {:.3f} s", describe(method), outcome.pairs,
                       stats.queries, stats.seconds);
  }
  if (method.walks() && stats.queries > 0) {
    line += fmt::format(", {:.1f} distances a query, after {:.2f} s of offline work",
                        static_cast<double>(stats.distances) / static_cast<double>(stats.queries),
                        outcome.document.project.store()->offline_seconds());
  }
  if (const auto& counted = outcome.check->counted)
    line += fmt::format("; recall {} of {} pairs", recall_text(counted->value()), counted->total);
  return line;
}

Report dedup_report(const Outcome& outcome) {
  const Findings& findings = *outcome.findings;
  const Tally all = tally(findings.decisions);
  Report report = report_head(outcome);
  report.update({{"keep", name_of(findings.rule)},
                 {"rows", all.rows},
                 {"kept", all.kept()},
                 {"dropped", all.dropped}});
  if (!findings.keep_by.empty()) report["keep"] = "by " + findings.keep_by;
  for (const Tally& its : findings.by_label)
    report["labels"].push_back(
        {{"label", its.label}, {"rows", its.rows}, {"dropped", its.dropped}});
  add_recall_and_notices(outcome, report);
  return report;
}

std::string dedup_summary(const Findings& findings) {
  const Tally all = tally(findings.decisions);
  if (findings.workload.self_join())
    return fmt::format("kept {} of {} rows, and dropped {}", all.kept(), all.rows, all.dropped);
  return fmt::format("{} of {} queries have a match in the data, and {} are kept", all.dropped,
                     all.rows, all.kept());
}

}  // namespace joinscope
