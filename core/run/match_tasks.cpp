// The tasks that need no threshold: matching two tables, and finding suspect rows.

#include <fmt/format.h>

#include "core/analysis/planner/checked_join.hpp"
#include "core/analysis/planner/planner.hpp"
#include "core/io/known_matches.hpp"
#include "core/io/write/pair_writer.hpp"
#include "core/matching/evidence.hpp"
#include "core/matching/matching.hpp"
#include "core/run/reports.hpp"
#include "core/support/output_file.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

PairTable nearest_rows_by_auto(const Runner& runner, JoinSpec spec, std::size_t k) {
  const Project& project = runner.outcome.document.project;
  spec.question = Nearest{k};
  spec.automatic = true;
  spec.config = plan_join(project, spec, runner.progress, false).config;
  PairTable table;
  checked_join(project, spec, table, {}, runner.progress);
  return table;
}

std::shared_ptr<const MatchEvidence> evidence_for(const task::Match& task, const Runner& runner) {
  const Workload& sides = runner.outcome.sides;
  const JoinSpec& spec = runner.outcome.document.spec;
  if (const Outcome* earlier = runner.earlier; earlier != nullptr && earlier->matching) {
    const JoinSpec& before = earlier->document.spec;
    if (earlier->matching->many == task.many && earlier->sides.queries == sides.queries &&
        earlier->sides.data == sides.data && before.conditions == spec.conditions &&
        before.query_filter == spec.query_filter && before.data_filter == spec.data_filter)
      return earlier->matching->evidence;
  }
  const auto nearest = [&](std::size_t k, bool swapped) {
    return nearest_rows_by_auto(runner, swapped ? spec.swapped() : spec, k);
  };
  return gather_evidence(sides, task.many, nearest, runner.progress);
}

void add_known_matches(const Matching& matching, Report& report) {
  const KnownMatches& known = *matching.known;
  const auto figures = [](const MatchQuality& quality) {
    return Report{{"threshold", quality.threshold},
                  {"precision", quality.precision},
                  {"match_recall", quality.recall},
                  {"f1", quality.f1}};
  };
  const auto listed = [&](std::span<const PairOfRows> pairs) {
    Report list = Report::array();
    for (const auto& [query, row] : pairs)
      list.push_back({{"query", id_of(*matching.sides.queries, query)},
                      {"data", id_of(*matching.sides.data, row)}});
    return list;
  };
  report["known_matches"] = known.pairs.size();
  report.update(figures(known.quality));
  report["curve"] = Report::array();
  for (const MatchQuality& point : known.curve) report["curve"].push_back(figures(point));
  report["false_matches"] = listed(known.false_matches);
  report["missed_matches"] = listed(known.missed);
}

}  // namespace

void perform(const task::Match& task, Runner& runner) {
  runner.expect(task.output, FileKind::kTable);
  runner.expect(task.report, FileKind::kJson);
  const Document& document = runner.open_sides();
  Outcome& outcome = runner.outcome;
  const Workload& sides = outcome.sides;
  if (sides.self_join())
    throw UsageError("match needs two tables, --queries and --data; dedup searches within one");
  std::vector<PairOfRows> known;
  if (!task.truth.empty()) known = read_known_matches(task.truth, sides, runner.progress);
  runner.files.check();

  const Stopwatch clock;
  Matching matching = decide_matches(sides, evidence_for(task, runner),
                                     document.project.catalog().verdicts_on(document.spec.sides));
  if (matching.evidence->is_weak && matching.matches > 0) {
    runner.notify({NoticeCode::kDoubtfulInput,
                   "the matches hardly stand out from pairs that are alike by chance, so many or "
                   "all may be wrong"});
  }
  const std::size_t queries = sides.asked_rows().size();
  const std::size_t to_review = matching.partners.size() - matching.matches;
  Report report{
      {"queries", queries}, {"matches", matching.matches},     {"review", to_review},
      {"many", task.many},  {"threshold", matching.threshold}, {"match_seconds", clock.seconds()}};
  for (const auto& [subject, share] : matching.weights) report["weights"][subject] = share;
  outcome.summary =
      fmt::format("{} of {} queries have a match, and {} more {} worth a review", matching.matches,
                  queries, to_review, to_review == 1 ? "is" : "are");
  if (!known.empty()) {
    matching.known = compare_with_known(matching, std::move(known));
    add_known_matches(matching, report);
    const MatchQuality& quality = matching.known->quality;
    outcome.summary +=
        fmt::format("; against {} known matches: precision {:.3f}, match recall {:.3f}, F1 {:.3f}",
                    matching.known->pairs.size(), quality.precision, quality.recall, quality.f1);
  }
  if (!task.output.empty()) notify_of_formulas(runner, write_matches(task.output, matching));
  outcome.pairs = matching.partners.size();
  outcome.matching = std::make_shared<const Matching>(std::move(matching));
  finish_report(outcome, report);
  outcome.report = json_line(report);
  if (!task.report.empty()) write_file(task.report, outcome.report);
}

void perform(const task::Suspects& task, Runner& runner) {
  constexpr std::size_t kNeighbours = 10;
  runner.expect(task.output, FileKind::kTable);
  const JoinSpec spec = runner.open_sides().spec;
  Outcome& outcome = runner.outcome;
  if (!outcome.sides.self_join()) throw UsageError("suspect rows are found within one set");
  const VectorSet& set = *outcome.sides.data;
  outcome.suspects = runner.earlier != nullptr && runner.earlier->suspects &&
                             runner.earlier->sides.data == outcome.sides.data &&
                             runner.earlier->document.spec == spec
                         ? runner.earlier->suspects
                         : std::make_shared<const SuspectRows>(
                               find_suspects(set, nearest_rows_by_auto(runner, spec, kNeighbours)));
  const std::vector<SuspectRow>& rows = outcome.suspects->rows;
  const auto outliers = std::ranges::count(rows, true, &SuspectRow::is_outlier);
  outcome.summary = fmt::format("outliers: {} of {} rows", outliers, set.rows());
  if (!set.labels().empty())
    outcome.summary +=
        fmt::format("; rows whose neighbours carry another label: {}", std::ssize(rows) - outliers);
  if (!task.output.empty()) write_suspects(task.output, set, *outcome.suspects);
}

}  // namespace joinscope
