// The tasks that look into one search, or into what a join missed.

#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/planner/checked_join.hpp"
#include "core/api/brought_trace.hpp"
#include "core/api/explain.hpp"
#include "core/api/files.hpp"
#include "core/join/ground_truth.hpp"
#include "core/run/build_trace.hpp"
#include "core/run/runner.hpp"

namespace joinscope {
namespace {

/// The double that prints with the float's digits, and not with those of its binary expansion.
double as_printed(float value) {
  return Report::parse(fmt::format("{}", value)).get<double>();
}

/// Under k, only the flags that stand in place of --ef.
std::vector<std::string> fix_flags(const Workload& workload, const Question& question,
                                   const Fix& fix) {
  if (!question.is_nearest() || fix.config.exact()) return to_flags(fix.config);
  return {fmt::format("--{}", width_name(fix.config)),
          std::to_string(search_width(workload, fix.config))};
}

/// The threshold, or else k.
Report::object_t::value_type question_of(const Document& job) {
  if (job.spec.is_nearest()) return {"k", job.spec.asked().k()};
  return {"threshold", job.spec.asked().threshold()};
}

Report miss_json(const Workload& workload, const Question& question, const Miss& miss,
                 const Fix& fix) {
  Report path = Report::array();
  for (const PathNode& node : miss.path) {
    path.push_back(place_json(workload, node.row));
    path.back()["distance"] = as_printed(node.distance);
    path.back()["in_range"] = node.in_range;
  }
  return {{"row", id_of(*workload.data, miss.row)},
          {"distance", as_printed(miss.distance)},
          {"cause", name_of(miss.cause)},
          {"fix", fix_flags(workload, question, fix)},
          {"explanation", miss.sentence},
          {"advice", fix.advice},
          {"fix_distance_computations", fix.distances},
          {"lost_at_step", miss.lost_at},
          {"path", path}};
}

Report explain_query(const Document& job, RowId query, const Progress& progress,
                     std::optional<std::int64_t> asked = {}) {
  const QueryRunPtr run = run_query(job.project, job.spec, query, progress);
  const Workload& workload = run->inputs.workload;
  const Trace& trace = run->trace();
  const std::vector<Miss> misses = explain(*run, progress);
  std::vector<RowId> rows(misses.size());
  std::ranges::transform(misses, rows.begin(), &Miss::row);
  const std::vector<Fix> fixes = find_fixes(job.project, job.spec, query, rows, progress);

  const auto rows_of = [](std::span<const Match> matches) {
    std::vector<RowId> list(matches.size());
    std::ranges::transform(matches, list.begin(), &Match::row);
    return list;
  };
  std::vector<Match> found;
  std::ranges::merge(trace.matches, run->found_by_partner, std::back_inserter(found), {},
                     &Match::row, &Match::row);
  Report missed = Report::array();
  for (std::size_t i = 0; i < misses.size(); ++i) {
    missed.push_back(miss_json(workload, job.spec.asked(), misses[i], fixes[i]));
  }
  Report report{
      {"query", id_of(*workload.queries, query)},
      {"method", describe(job.spec.config)},
      question_of(job),
      {"distance_computations", trace.work.distances()},
      {"found", ids_json(*workload.data, rows_of(trace.is_nearest() ? ranked(found) : found))},
      {"found_by_partner", ids_json(*workload.data, rows_of(run->found_by_partner))},
      {"missed", missed}};
  if (!asked) return report;
  const auto row = row_with_id(*workload.data, *asked);
  if (!row) throw Error(fmt::format("there is no data row {}", *asked));
  const RowStanding standing = standing_of(workload, trace, *row);
  report["asked"] = {{"row", id_of(*workload.data, *row)},
                     {"distance", as_printed(standing.distance)},
                     {"nearest", standing.rank},
                     {"returned", standing.returned},
                     {"explanation", standing.sentence}};
  return report;
}

void explain_join(Runner& runner, bool each) {
  const Document& job = runner.outcome.document;
  const Progress& progress = runner.progress;
  PairTable found;
  const CheckedJoin joined = checked_join(job.project, job.spec, found, {}, progress);
  const JoinInputs& inputs = joined.inputs;
  const PairTable truth = job.project.truth(job.spec)->of_queries(job.spec.asked(), {}, progress);
  if (each) {
    std::vector<RowId> queries = disputed_queries(inputs.workload, found, truth);
    std::ranges::sort(queries);

    for (const RowId query : queries) {
      runner.print(explain_query(job, query, progress));
    }
    return;
  }
  Report causes = Report::array();
  for (const CauseCount& count :
       count_causes(inputs, joined.method, job.spec.asked(), found, truth, progress)) {
    causes.push_back({{"cause", name_of(count.cause)},
                      {"pairs", count.pairs},
                      {"queries", ids_json(*inputs.workload.queries, count.queries)}});
  }
  runner.print({{"method", describe(job.spec.config)},
                question_of(job),
                {"pairs", found.size()},
                {"exact_pairs", truth.size()},
                {"recall", measure_recall(found, truth).value()},
                {"causes", causes}});
}

Report side_json(const Workload& workload, const Trace& trace, const Trace& other) {
  const OwnSteps own = steps_only_in(trace, other);
  Report found = Report::array();
  for (const OwnStep& step : own.found) found.push_back(id_of(*workload.data, step.row.row));
  Report visited = Report::array();
  for (const OwnStep& step : own.visited) visited.push_back(place_json(workload, step.row));
  return {{"method", describe(trace.config)},
          {"pairs", trace.matches.size()},
          {"distance_computations", trace.work.distances()},
          {"only_found", found},
          {"only_visited", visited}};
}

void compare_with_log(const task::Compare& task, Runner& runner) {
  const VisitLog log = read_visit_log(task.trace);
  Document& job = runner.pose();
  const JoinSpec fitting = spec_for(log, job.project, job.spec);
  if (job.spec.automatic || !runner.request.settings.method) job.ask(fitting);
  const QueryRunPtr ours =
      run_query(job.project, job.spec, runner.query_row(task.query), runner.progress);
  const BroughtRun brought = replay_log(log, *ours, runner.progress);
  runner.warn(brought.doubts);
  const Workload workload = job.workload();
  const auto place = [&](NodeId node) {
    return node == kNoNode ? Report() : place_json(workload, ours->trace().roles.locate(node));
  };
  Report theirs = side_json(workload, brought.run->trace(), ours->trace());
  theirs["method"] = task.trace;
  runner.print({{"query", task.query},
                question_of(job),
                {"read_as", brought.of_expansions ? "expanded" : "measured"},
                {"visits", brought.visits},
                {"agreed", brought.agreed},
                {"parts_at_step", value_or_null(brought.parting)},
                {"ours_next", place(brought.ours)},
                {"theirs_next", place(brought.theirs)},
                {"explanation", brought.verdict},
                {"candidate", side_json(workload, ours->trace(), brought.run->trace())},
                {"baseline", theirs}});
}

}  // namespace

void perform(const task::Trace& task, Runner& runner) {
  runner.expect(task.output, FileKind::kJsonLines);
  if (task.build || task.build_query) return trace_build(task, runner);
  const Document& job = runner.settle();
  const RowId query = runner.query_row(task.query);
  if (runner.outcome.plan && job.spec.config.exact()) {
    runner.notify({NoticeCode::kTraceOfScan, "the exact join's trace is a scan",
                   Remedy{"Search a graph", {{"method", std::string("inlj")}}, "shows a search"}});
  }
  const Trace steps = trace(job.project, job.spec, query, task.cold, runner.progress);
  write_trace(task.output, steps, job.workload());
  runner.outcome.summary = fmt::format(
      "{}: query {} has {} matches after {} distances, in {} events", describe(job.spec.config),
      task.query, steps.matches.size(), steps.work.distances(), steps.events.size());
}

void perform(const task::Explain& task, Runner& runner) {
  const Document& job = runner.settle();
  if (!task.query) return explain_join(runner, task.each);
  runner.print(explain_query(job, runner.query_row(*task.query), runner.progress, task.row));
}

void perform(const task::Compare& task, Runner& runner) {
  if (!task.trace.empty()) return compare_with_log(task, runner);
  const Method baseline = find_preset(task.baseline).config;
  const Document& job = runner.settle();
  const RowId query = runner.query_row(task.query);
  const Trace a = trace(job.project, job.spec, query, false, runner.progress);
  const Trace b = trace(job.project, job.spec.with(baseline), query, false, runner.progress);
  const Workload workload = job.workload();
  runner.print({{"query", task.query},
                question_of(job),
                {"candidate", side_json(workload, a, b)},
                {"baseline", side_json(workload, b, a)}});
}

}  // namespace joinscope
