#include "core/run/runner.hpp"

#include <fmt/format.h>

#include "core/analysis/planner/planner.hpp"
#include "core/project/file/project_file.hpp"
#include "core/run/asking.hpp"
#include "core/support/memory_limit.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

/// No distance between different rows is this small, and that between copies is 0.
constexpr double kThresholdForCopies = 1e-30;

/// The transaction would refuse these too, but only once they have been read, and without a flag.
void refuse_named_input(const Request& request, const std::string& output, bool is_project) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(output, ignored)) return;
  for (const RequestOption& option : request_options()) {
    if (option.value_name != "FILE" || (is_project && option.name == "project")) continue;
    for (const OptionValue& input : option.get(request)) {
      if (!std::filesystem::equivalent(output, to_text(input), ignored)) continue;
      throw UsageError(fmt::format("{} would replace {}, which {} reads: choose another name",
                                   output, to_text(input), option.flag()));
    }
  }
}

/// The other tasks walk graphs, or look at rows in any order.
bool can_work_from_disk(const Task& asked) {
  return std::holds_alternative<task::Join>(asked) || std::holds_alternative<task::Dedup>(asked) ||
         std::holds_alternative<task::Groups>(asked) ||
         std::holds_alternative<task::Match>(asked) || std::holds_alternative<task::Info>(asked);
}

Outcome run_to_the_end(Runner& runner) {
  std::visit([&](const auto& task) { perform(task, runner); }, runner.request.task);
  return runner.finish();
}

}  // namespace

Outcome run(const Request& request, const Sink& sink, const Progress& progress) {
  check(request);
  const ThreadLimit limit(request.threads ? static_cast<int>(*request.threads) : thread_count());
  const MemoryLimit memory(
      request.memory, request.scratch,
      can_work_from_disk(request.task) ? MemoryLimit::Use::kDisk : MemoryLimit::Use::kMemoryAlone);
  Runner runner(request, sink, progress);
  return run_to_the_end(runner);
}

Outcome run(const Document& document, const Task& task, const Outcome* earlier, const Sink& sink,
            const Progress& progress) {
  Runner runner({task}, sink, progress, &document, earlier);
  return run_to_the_end(runner);
}

Document open(const Request& request, const Progress& progress) {
  check(request);
  const Sink none;
  Runner runner(request, none, progress);
  apply_settings(request.settings, runner.open_sides(), progress);
  return runner.finish().document;
}

JoinSpec changed(const Document& document, const OptionChanges& changes, const Progress& progress) {
  Document next = document;
  apply_settings(changed(Request(), changes).settings, next, progress);
  return next.spec;
}

Runner::Runner(Request asked, const Sink& given_sink, const Progress& given_progress,
               const Document* document, const Outcome* given_earlier)
    : request(std::move(asked)),
      sink(given_sink),
      progress(given_progress),
      earlier(given_earlier),
      files(document != nullptr ? document->origin.files : OpenedFiles()),
      was_open_(document != nullptr) {
  if (was_open_) outcome.document = *document;
}

void Runner::expect(const std::string& file, FileKind kind) {
  if (file.empty()) return;
  refuse_named_input(request, file, kind == FileKind::kProject);
  check_extension(file, kind);
  if (kind != FileKind::kProject) return files.expect(file);
  const auto* saving = std::get_if<task::Save>(&request.task);
  files.expect_project(file, progress, saving != nullptr && saving->overwrite);
}

Document& Runner::open() {
  if (!was_open_) {
    outcome.document = open_inputs(request, progress);
    for (const Notice& notice : outcome.document.notices) notify(notice);
  }
  files.check();
  outcome.sides = outcome.document.workload();
  return outcome.document;
}

Document& Runner::open_sides() {
  Document& document = open();
  if (!was_open_) apply_sides(request.sides, document, progress);
  // A filter may be a file.
  files.check();
  outcome.sides = document.workload();
  swapped_ = request.sides.swap && !outcome.sides.self_join();
  return document;
}

Document& Runner::pose(Asks asks) {
  Document& document = open_sides();
  const SettingsRequest& settings = request.settings;
  if (asks == Asks::kThreshold && (settings.k || (was_open_ && document.spec.is_nearest())))
    throw UsageError("this is answered by a threshold, and not by k");
  if (asks == Asks::kThreshold) document.leave_nearest();
  if (!was_open_) apply_settings(settings, document, progress);
  const JoinSpec& spec = document.spec;
  if (asks == Asks::kNearest && !spec.is_nearest())
    throw UsageError("give -k, the number of nearest rows");
  if (!spec.is_posed())
    throw UsageError("give one of --threshold, --min-similarity and --matches-per-query");
  if (settings.matches_per_query) {
    notify({NoticeCode::kChosenThreshold,
            fmt::format("threshold {} gives about {} matches a query", *spec.threshold(),
                        *settings.matches_per_query)});
  }
  return document;
}

Document& Runner::pose_without_method(Asks asks) {
  request.settings.method = "exact";
  request.settings.switches.clear();
  return pose(asks);
}

Document& Runner::settle(Asks asks, bool may_swap) {
  Document& document = pose(asks);
  const JoinSpec& spec = document.spec;
  if (spec.threshold() == outcome.sides.metric->least) {
    notify(
        {NoticeCode::kNothingMatches,
         "a pair matches if it is nearer than the threshold, and nothing is nearer than 0",
         Remedy{
             "Match exact copies", {{"threshold", kThresholdForCopies}}, "matches exact copies"}});
  }
  plan(may_swap && !was_open_);
  if (outcome.plan) {
    notify(outcome.plan->replaces_map
               ? Notice{NoticeCode::kExactInsteadOfMap, outcome.plan->reason}
               : Notice{NoticeCode::kChosenMethod, "auto chose " + outcome.plan->reason});
    swapped_ = swapped_ != outcome.plan->swapped;
    JoinSpec settled = outcome.plan->swapped ? spec.swapped() : spec;
    settled.config = outcome.plan->config;
    document.ask(settled);
  } else if (spec.config.merged() && !outcome.sides.self_join() &&
             document.project.index_kind(spec) == IndexKind::kImported) {
    notify({NoticeCode::kNewGraph,
            "a merged method walks a new graph over both sets, not the imported one"});
  }
  return document;
}

void Runner::plan(bool may_swap) {
  const Project& project = outcome.document.project;
  const JoinSpec& spec = outcome.document.spec;
  if (earlier != nullptr && earlier->plan && has_answer_to(*earlier, outcome.document)) {
    outcome.plan = earlier->plan;
  } else if (spec.automatic) {
    outcome.plan = plan_join(project, spec, progress, may_swap);
  } else {
    const Stopwatch clock;
    const double offline_before = project.store()->offline_seconds();
    const auto why = filter_calls_for_scan(project, spec, progress);
    if (!why) return;
    outcome.plan = Plan{.config = Exact(), .reason = "exact: " + *why + ".", .replaces_map = true};
    outcome.plan->seconds = clock.seconds() - (project.store()->offline_seconds() - offline_before);
  }
}

bool has_answer_to(const Outcome& earlier, const Document& document) {
  const JoinSpec& before = earlier.document.spec;
  const Catalog& catalog = earlier.document.project.catalog();
  JoinSpec now = document.spec;
  if (!before.question || !now.question || !before.question->includes(*now.question)) return false;
  // Only an exact join holds the answer at a tighter threshold too.
  if (now.automatic && before.config.exact()) now.question = before.question;
  if (now.automatic || (earlier.plan && earlier.plan->replaces_map && now.config.nnmap()))
    now.config = before.config;
  // The exact join meets any target, and a walk with fixed switches does not depend on it.
  if (before.config.exact() || (!now.automatic && before.config.walks()))
    now.target_recall = before.target_recall;
  return now == before && catalog.sets == document.project.catalog().sets &&
         catalog.indexes == document.project.catalog().indexes &&
         catalog.maps == document.project.catalog().maps;
}

RowId Runner::query_row(std::int64_t id) const {
  const VectorSet& queries = *outcome.document.workload().queries;
  if (const auto row = row_with_id(queries, id)) return *row;
  if (!queries.info().ids.empty())
    throw Error(
        fmt::format("there is no query with id {}", ShownId(id, queries.info().unsigned_ids)));
  throw Error(fmt::format("there is no query {}: the rows are 0 to {}", id, queries.rows() - 1));
}

void Runner::notify(Notice notice) {
  if (sink.notice) sink.notice(notice);
  outcome.notices.push_back(std::move(notice));
}

void Runner::warn(std::span<const std::string> warnings, NoticeCode code) {
  for (const std::string& warning : warnings) notify({code, warning});
}

void Runner::print(const Report& value) const {
  print_text(json_line(value));
}

void Runner::print_text(std::string_view lines) const {
  if (sink.text) sink.text(lines);
}

void Runner::save(const std::string& file) {
  warn(save_project(file, outcome.document, progress), NoticeCode::kPicturesLeftOut);
  saved_ = file;
}

Outcome Runner::finish() {
  const MemoryLimit* limit = MemoryLimit::current();
  if (limit != nullptr && limit->stages().taken_up() > 0) {
    notify({NoticeCode::kOnDisk,
            fmt::format("it went on from {} stages that a killed run had finished",
                        limit->stages().taken_up())});
  }
  if (const auto peak = limit != nullptr ? limit->excessive_peak() : std::nullopt) {
    notify(
        {NoticeCode::kOverMemory,
         fmt::format(
             "the run held up to {} MiB, which is more than the {} MiB that it was given: "
             "about 80 bytes for each row, and samples of a few thousand rows, cannot go to disk",
             *peak >> 20U, *request.memory >> 20U)});
  }
  files.land();
  Document& document = outcome.document;
  document.origin.files = files.opened();
  if (!saved_.empty()) {
    const OpenRequest& before = document.request;
    document.request = {.project_file = saved_,
                        .cache_folder = before.cache_folder,
                        .cache_cap = before.cache_cap,
                        .no_cache = before.no_cache};
    document.origin = {files.opened(), document.project.catalog(), document.spec};
  }
  return std::move(outcome);
}

std::string json_line(const Report& value) {
  return value.dump(-1, ' ', false, Report::error_handler_t::replace) + "\n";
}

Report place_json(const Workload& workload, RowRef place) {
  const VectorSet& set = place.side == Side::kData ? *workload.data : *workload.queries;
  return {{"set", name_of(place.side)},
          {"row", place.side == Side::kOther ? place.row : id_of(set, place.row)}};
}

Report ids_json(const VectorSet& set, std::span<const RowId> rows) {
  Report ids = Report::array();
  for (const RowId row : rows) ids.push_back(id_of(set, row));
  return ids;
}

}  // namespace joinscope
