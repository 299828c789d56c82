// The tasks that audit a saved index, and repair one.

#include <fmt/format.h>

#include <algorithm>

#include "core/api/server.hpp"
#include "core/repair/repair.hpp"
#include "core/run/runner.hpp"
#include "core/support/output_file.hpp"

namespace joinscope {
namespace {

std::string_view verdict_name(TargetVerdict verdict) {
  return std::array{"met", "missed", "unknown"}.at(static_cast<std::size_t>(verdict));
}

std::string_view truth_name(TruthSource truth) {
  return std::array{"stored", "originals", "decoded"}.at(static_cast<std::size_t>(truth));
}

Report curve_json(std::span<const RecallPoint> curve, std::string_view width) {
  Report points = Report::array();
  for (const RecallPoint& point : curve) {
    points.push_back({{std::string(width), point.width},
                      {"recall", point.recall},
                      {"distances", point.distances}});
  }
  return points;
}

Report quantisation_json(const QuantisationStudy& study) {
  if (study.costs.empty()) return nullptr;
  Report codes = Report::array();
  for (const QuantisationCost& cost : study.costs) {
    codes.push_back({{"title", cost.title},
                     {"factory", cost.factory},
                     {"bytes_per_row", cost.bytes_per_row},
                     {"recall", cost.recall},
                     {"reranked_recall", cost.reranked},
                     {"least_k_factor", value_or_null(cost.least_factor)}});
  }
  return {{"rows", study.rows},
          {"queries", study.queries},
          {"bytes_per_row", study.bytes_per_row},
          {"k_factor", QuantisationStudy::kFactor},
          {"codes", std::move(codes)}};
}

Report audit_json(const Workload& workload, const Audit& found) {
  const Report least = value_or_null(found.least_width);
  const bool cells = found.config.probes();
  Report report{
      {"verdict", verdict_name(found.verdict)},
      {"not_replayed", found.not_replayed},
      {"index", found.index.empty() ? Report() : Report(found.index)},
      {"truth", truth_name(found.truth)},
      {"target_recall", found.target},
      {"rows", found.rows},
      {"metric", name_of(workload.metric)},
      {"rule", found.rule},
      {"k", found.k},
      {std::string(width_name(found.config)), found.width > 0 ? Report(found.width) : Report()},
      {"queries", found.queries},
      {"recall", found.recall},
      {"least_ef", cells ? nullptr : least},
      {"filtered_recall", found.filtered_recall},
      {"unreachable", ids_json(*workload.data, found.unreachable)},
      {"self_misses", ids_json(*workload.data, found.self_misses)},
      {"copies", found.copies},
      {"deleted", found.deleted},
      {"zero_rows", found.zero_rows},
      {"unit_rows", found.unit_rows},
      {"findings", Report::array()},
      {"details", Report::array()}};
  if (cells) report["least_nprobe"] = least;
  for (const AuditFinding& finding : found.findings) {
    report["findings"].push_back(
        finding.title + ". " + finding.sentence +
        (finding.change.empty() ? "" : " In your code: " + finding.change));
    Report details{
        {"title", finding.title}, {"change", finding.change}, {"repairable", finding.repairable}};
    if (finding.example != kNoRow) {
      details[finding.by_own_vector ? "example_row" : "example_query"] =
          id_of(finding.by_own_vector ? *workload.data : *workload.queries, finding.example);
    }
    report["details"].push_back(std::move(details));
  }
  report["ceiling"] = value_or_null(found.ceiling);
  report["lost_to_codes"] =
      found.truth == TruthSource::kDecoded ? Report() : Report(found.lost_to_codes);
  report["lost_to_search"] = found.lost_to_search;
  report["explained_queries"] = found.explained;
  report["causes"] = Report::object();
  for (const CauseCount& count : found.misses)
    report["causes"][std::string(name_of(count.cause))] = count.pairs;
  report["curve"] = curve_json(found.curve, width_name(found.config));
  report["quantisation"] = quantisation_json(found.quantisation);
  return report;
}

std::string audit_summary(const Audit& found, bool has_doubts, bool own_rows) {
  if (!found.not_replayed.empty())
    return "the audit cannot tell this index's recall. " + found.not_replayed.front();
  if (found.verdict == TargetVerdict::kUnknown)
    return "the audit cannot tell whether the target is met: see its first finding";
  if (found.verdict == TargetVerdict::kMissed)
    return fmt::format("the target of {} is missed: see the findings", found.target);
  if (!found.all_clear() || has_doubts) return {};
  return fmt::format(
      "nothing is wrong with {}{}",
      found.index.empty() ? "the graph that was built here for these rows" : "this index",
      own_rows ? ", as far as its own rows can show: real queries are often harder" : "");
}

Report figures_json(const std::optional<IndexFigures>& figures, const std::string& width) {
  if (!figures) return nullptr;
  return {{"index", figures->index},
          {width, figures->width > 0 ? Report(figures->width) : Report()},
          {"recall", figures->recall},
          {"misses", figures->misses},
          {"distances", figures->distances},
          {"microseconds", figures->microseconds},
          {"bytes", figures->bytes},
          {"rows", figures->rows},
          {"deleted", figures->deleted},
          {"unreachable", figures->unreachable},
          {"curve", curve_json(figures->curve, width)}};
}

Report repair_json(const Repair& repair) {
  return {{"verdict", verdict_name(repair.verdict)},
          {"library", repair.library},
          {"truth", truth_name(repair.truth)},
          {"k", repair.k},
          {"target_recall", repair.target},
          {"learned_from", repair.learned_from},
          {"held_out", repair.held_out},
          {"own_rows", repair.own_rows},
          {"steps", repair.steps},
          {"load", repair.load},
          {"before", figures_json(repair.before, repair.width_name)},
          {"after", figures_json(repair.after, repair.width_name)},
          {"tuned", figures_json(repair.tuned, repair.width_name)}};
}

std::string repair_summary(const Repair& repair) {
  std::string text;
  for (const std::string& step : repair.steps) text += step + "\n";
  const auto add = [&](std::string_view name, const std::optional<IndexFigures>& figures) {
    if (!figures) return;
    text += fmt::format(
        "{:7} recall {:.4f}{}, {:.0f} microseconds a query, {:.4g} MB, {} unreachable\n", name,
        figures->recall,
        figures->width > 0 ? fmt::format(" at {} {}", repair.width_name, figures->width) : "",
        figures->microseconds, static_cast<double>(figures->bytes) / 1e6, figures->unreachable);
  };
  add("before:", repair.before);
  add("after:", repair.after);
  add("tuned:", repair.tuned);
  return text +
         fmt::format(
             "measured on {} {} that it did not learn from{}{}{}", repair.held_out,
             repair.own_rows ? "of its own rows" : "queries",
             repair.own_rows
                 ? ", each searched for as a new query would be, which is harder than in the audit"
                 : "",
             repair.truth == TruthSource::kDecoded
                 ? ", against decoded vectors, so the true recall may be far lower"
                 : "",
             repair.verdict == TargetVerdict::kMissed
                 ? fmt::format("; the target of {} is missed", repair.target)
                 : "");
}

Library library_to_write(const task::Repair& task, const SavedSearch& saved) {
  if (!task.library.empty() && task.library != "faiss" && task.library != "hnswlib")
    throw UsageError(fmt::format("--library is hnswlib or faiss, not {:.40}", task.library));
  if (!task.library.empty()) return task.library == "faiss" ? Library::kFaiss : Library::kHnswlib;
  const std::string extension = output_extension(task.output);
  if (saved.library == Library::kHnswlib && extension == ".faiss")
    throw UsageError("the input is an hnswlib index: give it another name, or say --library faiss");
  if (saved.library == Library::kHnswlib || saved.library == Library::kFaiss) return saved.library;
  return extension == ".faiss" || extension == ".index" ? Library::kFaiss : Library::kHnswlib;
}

/// The search of the data's index that a task asks about.
JoinSpec spec_to_search(Runner& runner, std::size_t k, std::size_t ef, std::size_t nprobe) {
  const Document& opened = runner.open_sides();
  JoinSpec spec = opened.spec.at(Nearest{k})
                      .with(nprobe > 0 ? Method(Cells{.nprobe = nprobe}) : Walk{.ef = ef});
  spec.target_recall = runner.request.settings.target_recall.value_or(spec.target_recall);
  return spec;
}

void print_report(Runner& runner, const Report& report) {
  runner.outcome.report = json_line(report);
  runner.print_text(runner.outcome.report);
}

}  // namespace

void perform(const task::Audit& task, Runner& runner) {
  const JoinSpec spec = spec_to_search(runner, task.k, task.ef, task.nprobe);
  const Document& opened = runner.outcome.document;
  const Progress& progress = runner.progress;
  const Progress first_part = progress.part(0, task.quantisation ? 0.7 : 1);
  const std::optional<Audit> of_server = audit_on_server(opened, spec, first_part);
  const bool built_graph = task.ef > 0 || opened.request.index.has_value();
  Audit found = of_server ? *of_server : audit(opened.project, spec, first_part, built_graph);
  // Such as Annoy's trees, of which only the vectors are read.
  if (!of_server && found.index.empty() && !built_graph && !runner.was_open() &&
      found.not_replayed.empty()) {
    found.not_replayed.emplace_back(
        "The input holds no index that is replayed, so the figures are those of a graph that was "
        "built here.");
    found.verdict = TargetVerdict::kUnknown;
  }
  if (task.quantisation)
    found.quantisation = measure_quantisation(opened.project, spec, progress.part(0.7, 1));
  print_report(runner, audit_json(opened.workload(), found));
  Outcome& outcome = runner.outcome;
  outcome.summary = audit_summary(
      found, std::ranges::count(outcome.notices, NoticeCode::kDoubtfulInput, &Notice::code) > 0,
      outcome.sides.self_join());
  outcome.fails_target = task.require_target && found.verdict != TargetVerdict::kMet;
  outcome.audit = std::make_shared<const Audit>(std::move(found));
}

void perform(const task::Repair& task, Runner& runner) {
  if (task.output.empty() || task.output == "-")
    throw UsageError("name the file for the new index with --output");
  runner.expect(task.output, FileKind::kIndex);
  const JoinSpec spec = spec_to_search(runner, task.k, task.ef, task.nprobe);
  Outcome& outcome = runner.outcome;
  const Document& opened = outcome.document;
  const RepairOptions options{library_to_write(task, outcome.sides.data->info().saved),
                              task.most_links,
                              opened.request.metric || !opened.request.project_file.empty()};
  RepairedIndex made = repair_index(opened.project, spec, options, task.output, runner.progress);
  OutputFile file(task.output);
  made.write([&](std::string_view bytes) {
    runner.progress.check();
    file.write(bytes);
  });
  file.commit();
  print_report(runner, repair_json(made.report));
  outcome.summary = repair_summary(made.report);
  outcome.fails_target = task.require_target && made.report.verdict != TargetVerdict::kMet;
  outcome.repair = std::make_shared<const Repair>(std::move(made.report));
}

}  // namespace joinscope
