// The main job: pairs, duplicates and groups.

#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/planner/checked_join.hpp"
#include "core/analysis/planner/planner.hpp"
#include "core/analysis/traffic/traffic.hpp"
#include "core/api/rows.hpp"
#include "core/io/write/html_report.hpp"
#include "core/io/write/pair_writer.hpp"
#include "core/io/write/row_writers.hpp"
#include "core/io/write/whole_rows.hpp"
#include "core/join/ground_truth.hpp"
#include "core/results/dedup.hpp"
#include "core/results/groups.hpp"
#include "core/run/reports.hpp"
#include "core/support/output_file.hpp"

namespace joinscope {
namespace {

Remedy let_auto_choose() {
  return {"Let auto choose", {{"method", std::string("auto")}}, "reaches the target"};
}

std::optional<Notice> low_recall_notice(const RecallEstimate& recall, const JoinSpec& spec) {
  if (recall.reaches(spec.target_recall)) return std::nullopt;
  Remedy remedy = let_auto_choose();
  if (spec.automatic) {
    remedy = {"Run the exact join", {{"method", std::string("exact")}}, "finds them all"};
  } else if (spec.is_nearest()) {
    remedy = {
        fmt::format("Find the {} that is enough", width_name(spec.config)),
        {{"target-recall", spec.target_recall}},
        fmt::format("finds the {} that reaches it, unless one is given", width_name(spec.config))};
  }
  return Notice{
      NoticeCode::kLowRecall,
      fmt::format("the recall is {}{}, under the target of {}: pairs are missing",
                  recall.estimated ? "about " : "", recall_text(recall.value), spec.target_recall),
      remedy};
}

/// A method that is only checked may have missed many pairs that its sample does not hold.
std::optional<Notice> unsure_recall_notice(const RecallEstimate& recall, const JoinSpec& spec) {
  constexpr double kTolerated = 0.02;
  const bool is_fixed = !spec.automatic && (spec.config.walks() || spec.config.nprobe() > 0);
  if (!is_fixed || recall.low >= spec.target_recall - kTolerated) return std::nullopt;
  return Notice{NoticeCode::kLowRecall,
                fmt::format("the sample holds too few pairs to rule out a recall as low as {}",
                            recall_text(recall.low)),
                let_auto_choose()};
}

/// Every task that finds pairs ends here, so that none can keep quiet about its recall.
void take_figures(Runner& runner, const CheckedJoin& joined) {
  Outcome& outcome = runner.outcome;
  const JoinSpec& spec = outcome.document.spec;
  outcome.method = joined.method;
  outcome.pairs = joined.pairs;
  outcome.stats = joined.stats;
  outcome.check = joined.check;
  if (joined.check.recall.estimated)
    runner.notify({NoticeCode::kSampledRecall, describe(joined.check, spec.target_recall)});
  std::optional<Notice> warning = low_recall_notice(joined.check.recall, spec);
  if (!warning) warning = unsure_recall_notice(joined.check.recall, spec);
  if (warning) runner.notify(*warning);
  if (outcome.sides.data->info().saved.approximate ||
      outcome.sides.queries->info().saved.approximate) {
    runner.notify({NoticeCode::kDecodedVectors,
                   "the vectors were decoded from a quantiser's codes, so the distances and the "
                   "recall are those of the decoded vectors, and not of the originals"});
  }
}

/// Takes the pairs of the earlier outcome, if they answer this spec.
std::optional<CheckedJoin> earlier_join(Runner& runner) {
  Outcome& outcome = runner.outcome;
  const Outcome* earlier = runner.earlier;
  if (earlier == nullptr || !earlier->result || !has_answer_to(*earlier, outcome.document))
    return std::nullopt;
  const JoinSpec& spec = outcome.document.spec;
  CheckedJoin joined{as_joined(outcome.document.project, spec, runner.progress).inputs,
                     earlier->method, earlier->stats, earlier->pairs, *earlier->check};
  outcome.result = earlier->result;
  outcome.narrowed = earlier->narrowed;
  if (spec.question == earlier->document.spec.question) return joined;
  outcome.result = std::make_shared<const JoinResult>(
      JoinResult{pairs_within(outcome.sides, earlier->result->pairs, spec.asked()),
                 earlier->result->work, earlier->stats});
  outcome.narrowed = true;
  joined.pairs = outcome.result->pairs.size();
  joined.check.counted = Recall{joined.pairs, joined.pairs};
  return joined;
}

CheckedJoin find_pairs(Runner& runner, const PairSink& take, const CheckOptions& options = {},
                       bool hold = false) {
  const Project& project = runner.outcome.document.project;
  const JoinSpec& spec = runner.outcome.document.spec;
  std::optional<CheckedJoin> joined = options.complete ? std::nullopt : earlier_join(runner);
  if (!runner.outcome.plan && spec.config.walks() && !spec.is_nearest()) {
    if (const auto warning = ood_warning(project.prepare(spec, runner.progress), spec.config))
      runner.notify({NoticeCode::kOutOfDistribution, *warning, let_auto_choose()});
  }
  if (!joined && hold) {
    PairTable whole;
    joined = checked_join(project, spec, whole, options, runner.progress);
    runner.outcome.result = std::make_shared<const JoinResult>(
        JoinResult{std::move(whole), std::move(joined->work), joined->stats});
  }
  if (joined) {
    take(runner.outcome.result->pairs);
  } else {
    joined = checked_join(project, spec, take, options, runner.progress);
  }
  take_figures(runner, *joined);
  return std::move(*joined);
}

PairMarks marks_on(const Outcome& outcome, bool swapped = false) {
  const SetPair sides = outcome.document.spec.sides;
  return {outcome.sides,
          outcome.document.project.catalog().verdicts_on(swapped ? sides.swapped() : sides)};
}

/// Passes runs of pairs on as the marks and the spec's limit leave them.
class PairEditor {
 public:
  PairEditor(const Runner& runner, PairSink sink)
      : sides_(runner.outcome.sides),
        limit_(runner.outcome.document.spec.is_nearest() ? runner.outcome.document.spec.limit
                                                         : std::nullopt),
        marks_(marks_on(runner.outcome, runner.swapped())),
        sink_(std::move(sink)),
        nearest_(runner.outcome.document.spec.is_nearest()) {}

  void add(const PairTable& found) {
    if (!limit_ && marks_.empty()) return pass_on(found);
    // A run ends with its last query that has a pair.
    const auto end = static_cast<RowId>(std::ranges::lower_bound(found.offsets, found.size()) -
                                        found.offsets.begin());
    pass_on(
        marks_.obeyed(limit_ ? pairs_within(sides_, found, Within{*limit_}) : found, next_, end));
    next_ = std::max(next_, end);
  }

  /// Returns how many pairs there were in all.
  std::size_t finish() {
    if (!marks_.empty())
      pass_on(marks_.obeyed({std::vector<std::size_t>(sides_.queries->rows() + 1), {}, nearest_},
                            next_));
    return pairs_;
  }

 private:
  void pass_on(const PairTable& pairs) {
    pairs_ += pairs.size();
    sink_(pairs);
  }

  const Workload& sides_;
  std::optional<double> limit_;
  PairMarks marks_;
  PairSink sink_;
  bool nearest_;
  RowId next_ = 0;
  std::size_t pairs_ = 0;
};

/// A row that a condition rules out has no duplicate, and so it stays.
void keep_rows_outside_conditions(const JoinSpec& spec, const VectorSet& set,
                                  RowDecisions& decisions) {
  for (RowId row = 0; spec.conditions.given() && row < decisions.size(); ++row) {
    if (!decisions[row].listed && !set.excluded(row) &&
        (!spec.query_filter || (*spec.query_filter)[row]))
      decisions[row] = {true, true};
  }
}

void write_kept(const task::Dedup& task, Runner& runner) {
  const VectorSet& set = *runner.outcome.sides.queries;
  const RowDecisions& decisions = runner.outcome.findings->decisions;
  if (!task.whole_rows && output_extension(task.kept) != ".parquet")
    return write_rows(task.kept, set, kept_rows(decisions), runner.progress);
  RowMask rows(decisions.size());
  for (RowId row = 0; row < rows.size(); ++row)
    rows[row] =
        decisions[row].listed ? decisions[row].keep : set.status(row) != RowStatus::kDeleted;
  const RowsWritten written = write_whole_rows(task.kept, set, rows, runner.progress);
  runner.warn(written.warnings);
  notify_of_formulas(runner, written.formulas);
}

std::vector<Group> finish_groups(Runner& runner, GroupFinder& finder) {
  const double threshold = runner.outcome.document.spec.asked().threshold();
  std::vector<Group> groups = finder.finish(threshold, runner.progress);
  if (const auto chains = chain_warning(runner.outcome.sides, groups, threshold))
    runner.notify(
        {NoticeCode::kChains, *chains + "; dedup drops only rows that are near a kept one"});
  return groups;
}

/// From the pairs that are held, which also give the groups; or else in bounded memory.
Findings find_duplicates(Runner& runner, const task::Dedup& task) {
  const Document& document = runner.outcome.document;
  const Workload& sides = runner.outcome.sides;
  const KeepRule rule = task.keep_by.empty() ? task.keep : KeepRule::kFirst;
  DedupOptions options{.rule = rule, .keep_by = task.keep_by, .marks = marks_on(runner.outcome)};
  for (const Verdict& given : document.project.catalog().verdicts_on(document.spec.sides)) {
    if (given.row == kNoRow) options.by_hand[given.query] = given.yes;
  }
  Findings findings{sides, document.spec.asked().threshold(), rule};
  if (const auto joined = earlier_join(runner)) {
    const PairTable& found = runner.outcome.result->pairs;
    const PairTable marked = options.marks.empty() ? PairTable() : options.marks.obeyed(found);
    const PairTable& pairs = options.marks.empty() ? found : marked;
    take_figures(runner, *joined);
    findings.decisions = deduplicate(sides, pairs, options);
    findings.pairs = pairs.size();
    if (sides.self_join()) {
      GroupFinder finder(sides);
      finder.add(pairs, runner.progress);
      findings.groups = finish_groups(runner, finder);
    }
  } else {
    take_figures(runner, checked_dedup(document.project, document.spec, options, findings.decisions,
                                       runner.progress));
  }
  findings.keep_by = task.keep_by;
  keep_rows_outside_conditions(document.spec, *sides.queries, findings.decisions);
  findings.by_label = tally_by_label(*sides.queries, findings.decisions);
  return findings;
}

std::string dedup_page(const Runner& runner) {
  const Outcome& outcome = runner.outcome;
  const Document& document = outcome.document;
  const std::optional<Request> request =
      runner.was_open() ? request_of(document, runner.request.task) : runner.request;
  ReportFacts facts{document.title, "the method " + describe(outcome.method),
                    request
                        ? as_command(*request)
                        : "# No command repeats the edits that were made in the window. Save the "
                          "project, and export the report again."};
  for (const Notice& notice : outcome.notices) {
    if (notice.is_warning() || notice.code == NoticeCode::kDecodedVectors)
      facts.warnings.push_back(notice.text);
  }
  facts.nearest = std::make_shared<const NearestSample>(outcome.sides, document.spec.index.seed,
                                                        runner.progress);
  return html_report(*outcome.findings, facts,
                     runner.sink.picture ? runner.sink.picture : stored_picture);
}

}  // namespace

void perform(const task::Plan& /*task*/, Runner& runner) {
  runner.outcome.method = runner.settle().spec.config;
}

void perform(const task::Join& task, Runner& runner) {
  const bool may_be_nearest = task.asks == Asks::kNearest || runner.request.settings.k;
  if (may_be_nearest && runner.request.sides.swap)
    throw UsageError("--swap would ask another question under k: exchange the files instead");
  runner.expect(task.output, may_be_nearest ? FileKind::kTable : FileKind::kPairs);
  runner.expect(task.report, FileKind::kJson);
  runner.expect(task.traffic, FileKind::kTable);
  const Document& document = runner.settle(may_be_nearest ? Asks::kNearest : task.asks, !task.hold);
  Outcome& outcome = runner.outcome;
  outcome.sides = runner.swapped() ? with_sides_swapped(document.workload()) : document.workload();

  const auto writer = task.output.empty()
                          ? nullptr
                          : open_pair_writer(task.output, outcome.sides, document.spec.asked(),
                                             task.with_labels, task.columns);
  PairEditor editor(runner, [&](const PairTable& pairs) {
    if (writer) writer->write(pairs, outcome.result ? runner.progress : runner.progress.silent());
    if (runner.sink.pairs) runner.sink.pairs(pairs);
  });
  const auto take = [&](const PairTable& pairs) { editor.add(pairs); };
  const CheckedJoin joined = find_pairs(runner, take, {task.recall, runner.swapped()}, task.hold);
  // A result that is held is the join's own, and so is its count.
  if (const std::size_t listed = editor.finish(); !task.hold) outcome.pairs = listed;
  if (writer) writer->commit(runner.progress);
  if (!task.traffic.empty()) {
    write_traffic(task.traffic, count_traffic(joined, document.spec.asked(), runner.progress),
                  runner.swapped());
  }
  if (writer) notify_of_formulas(runner, writer->formulas());
  outcome.report = json_line(join_report(outcome, joined.inputs));
  outcome.summary = join_summary(outcome, joined.inputs);
  if (!task.report.empty()) write_file(task.report, outcome.report);
}

void perform(const task::Dedup& task, Runner& runner) {
  runner.expect(task.output, FileKind::kTable);
  runner.expect(task.kept, task.whole_rows ? FileKind::kTable : FileKind::kRows);
  if (output_extension(task.kept) == ".npy")
    runner.expect(side_data_path(task.kept), FileKind::kTable);
  runner.expect(task.report, FileKind::kReport);
  runner.settle(Asks::kThreshold);
  Outcome& outcome = runner.outcome;
  outcome.findings = std::make_shared<const Findings>(find_duplicates(runner, task));
  if (!task.kept.empty()) write_kept(task, runner);
  outcome.report = json_line(dedup_report(outcome));
  outcome.summary = dedup_summary(*outcome.findings);

  const RowDecisions& decisions = outcome.findings->decisions;
  if (!task.output.empty()) write_decisions(task.output, outcome.sides, decisions);
  const bool as_page = output_extension(task.report).starts_with(".htm");
  if (!task.report.empty()) write_file(task.report, as_page ? dedup_page(runner) : outcome.report);
}

void perform(const task::Groups& task, Runner& runner) {
  runner.expect(task.output, FileKind::kTable);
  const double threshold = runner.settle(Asks::kThreshold).spec.asked().threshold();
  Outcome& outcome = runner.outcome;
  GroupFinder finder(outcome.sides);
  PairEditor editor(runner, [&](const PairTable& pairs) { finder.add(pairs, runner.progress); });
  find_pairs(runner, [&](const PairTable& pairs) { editor.add(pairs); });
  editor.finish();
  outcome.findings =
      std::make_shared<const Findings>(Findings{.workload = outcome.sides,
                                                .threshold = threshold,
                                                .pairs = outcome.pairs,
                                                .groups = finish_groups(runner, finder)});
  const std::vector<Group>& groups = *outcome.findings->groups;
  if (!task.output.empty()) write_groups(task.output, *outcome.sides.data, groups);
  std::size_t rows = 0;
  for (const Group& group : groups) rows += group.rows.size();
  outcome.summary = fmt::format("{} groups hold {} of the {} rows", groups.size(), rows,
                                outcome.sides.data->rows());
}

QueryRecalls recall_of_queries(const Outcome& joined, const Progress& progress) {
  constexpr std::size_t kPairsWorthCopying = std::size_t{1} << 26U;
  const JoinSpec& spec = joined.document.spec;
  const PairTable& pairs = joined.result->pairs;
  const std::shared_ptr<GroundTruth> source = joined.document.project.truth(spec);
  if (joined.method.exact() && pairs.size() < kPairsWorthCopying)
    source->adopt(spec.asked(), pairs);
  QueryRecalls recalls{source->at(spec.asked(), progress)};
  recalls.by_query = recall_by_query(joined.sides, pairs, *recalls.truth);
  const double measured = measure_recall(pairs, recalls.truth->pairs).value();
  recalls.recall =
      recalls.truth->exact() ? RecallEstimate{measured, measured, measured} : joined.check->recall;
  recalls.warning = low_recall_notice(recalls.recall, spec);
  return recalls;
}

}  // namespace joinscope
