#include "ui/state/app_state.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/api/project.hpp"

namespace joinscope {
namespace {

/// Ascending, each once, and only those that the set has.
void tidy_rows(std::vector<RowId>& rows, const VectorSetPtr& set) {
  std::erase_if(rows, [&](RowId row) { return !set || row >= set->rows() || set->excluded(row); });
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
}

}  // namespace

Method first_config(IndexKind kind) {
  return find_preset(kind == IndexKind::kImported ? "inlj" : "mi-adapt").config;
}

AppState::AppState(Jobs& jobs, QObject* parent)
    : QObject(parent),
      jobs_(jobs),
      spec_{.config = first_config(IndexKind::kNsg)},
      join_(jobs),
      projections_(jobs),
      load_job_(jobs),
      edit_job_(jobs),
      nearest_job_(jobs, tr("Finding nearest rows"), JobKind::kForeground),
      plan_job_(jobs, tr("Choosing a method")),
      prepare_job_(jobs, tr("Building the index")),
      advice_job_(jobs, tr("Sampling distances")),
      trace_job_(jobs, tr("Tracing the query"), JobKind::kForeground) {
  for (Job* job : {&nearest_job_, &plan_job_, &prepare_job_, &advice_job_, &trace_job_}) {
    job->on_failed = [this](const QString& why) { set_pause(why); };
    job->on_cancelled = [this] { set_pause(tr("Cancelled before there was a result.")); };
  }
  edit_job_.on_cancelled = [this] { emit work_changed(); };
  edit_job_.on_failed = [this](const QString& why) {
    notify(why, Severity::kError);
    emit work_changed();
  };
  connect(&join_, &WholeJoin::stopped, this, &AppState::set_pause);
}

AppState::~AppState() = default;

void AppState::open(Document opened) {
  load_job_.cancel();
  edit_job_.cancel();
  past_.clear();
  future_.clear();
  const bool empty = opened.project.catalog().sets.empty();
  const bool own = opened.request.names_input() && opened.request.sample.empty();
  if ((opened.spec.automatic && !own) || empty)
    opened.spec = opened.spec.with(first_config(opened.spec.index.kind));
  if (!empty && refusal(opened.spec.config, opened.workload(), opened.spec.question))
    opened.spec.config = library_config(opened.workload());
  other_question_.reset();
  threshold_ = opened.threshold();
  k_ = opened.spec.is_nearest() ? opened.spec.asked().k() : Nearest().k;
  asked_row_ = kNoRow;
  if (opened.spec.automatic) opened.spec.config = Exact{};
  const bool for_results = opened.spec.automatic && !opened.query && !opened.spec.is_nearest();
  adopt(empty ? std::nullopt : std::optional(opened.project), opened.spec);
  warnings_ = opened.warnings;
  request_ = std::move(opened.request);
  set_title(QString::fromStdString(opened.title));

  query_ = kNoRow;
  selection_ = {};
  join_.clear();
  play_head_.set_run(nullptr);
  outdate();

  emit project_changed(true);

  projections_.choose(opened.projection);
  if (for_results || workspace_ == Workspace::kResults || workspace_ == Workspace::kAudit)
    set_workspace(for_results ? Workspace::kResults : Workspace::kExplore);
  restore(opened);
  set_saved(work());
  if (opened.query) select_query(*opened.query);
  wanted_step_ = opened.step;
  emit settings_changed();
  emit advice_changed();
  emit query_changed();
  emit selection_changed();
  if (!warnings_.empty()) {
    QStringList warnings;
    for (const auto& text : warnings_) warnings << QString::fromStdString(text);
    notify(warnings.join('\n'), Severity::kWarning);
  }
  refresh();
}

void AppState::set_title(const QString& title) {
  if (std::exchange(title_, title) != title) emit title_changed();
}

void AppState::load(const QString& job_title, std::function<Document(const Progress&)> load) {
  load_job_.set_title(job_title);
  load_job_.start(std::move(load), [this](Document opened) { open(std::move(opened)); });
}

void AppState::adopt(std::optional<Project> project, JoinSpec spec) {
  project_ = std::move(project);
  spec_ = std::move(spec);
  workload_ = project_ ? project_->workload(spec_) : Workload();
  prepare_job_.cancel();
  advice_job_.cancel();
  nearest_job_.cancel();
  plan_job_.cancel();
  plan_.reset();
  nearest_.reset();
  inputs_.reset();
  advice_.reset();
  projections_.follow(project_, spec_);
}

void AppState::set_config(const Method& config) {
  if (const auto reason = project_ ? refusal(config, workload_, spec_.question) : refusal(config)) {
    notify(QString::fromStdString(*reason), Severity::kWarning);
    emit settings_changed();
    return;
  }
  tune(spec_.with(config));
}

void AppState::set_automatic() {
  JoinSpec spec = spec_;
  spec.automatic = true;
  tune(spec);
}

void AppState::set_target_recall(double recall) {
  if (std::exchange(spec_.target_recall, recall) == recall) return;
  // The exact join meets any target, and fixed switches do not depend on it.
  if ((spec_.automatic && !config().exact()) || config().probes()) {
    if (config().probes()) inputs_.reset();
    plan_.reset();
    outdate();
  }
  emit settings_changed();
  emit work_changed();
  refresh();
}

bool AppState::under_target() const {
  return join_.current() && join_.recall() && join_.recall()->value < spec_.target_recall;
}

void AppState::mend_recall() {
  if (spec_.automatic) {
    set_config(Exact{});
  } else {
    set_automatic();
  }
}

void AppState::set_threshold(double threshold) {
  if (!workload_.metric->allows(threshold)) return;
  threshold_ = threshold;
  if (!spec_.is_nearest()) tune(spec_.at(threshold));
}

void AppState::leave_nearest() {
  set_question(threshold_ ? std::optional<Question>(*threshold_) : std::nullopt);
}

void AppState::set_question(const std::optional<Question>& question) {
  if (!project_ || question == spec_.question) return;
  JoinSpec spec = spec_;
  spec.question = question;
  const bool nearest = spec.is_nearest();
  if (nearest != spec_.is_nearest()) {
    const JoinSpec first{.config = nearest ? library_config(workload_) : Exact{},
                         .automatic = !nearest};
    const JoinSpec other = std::exchange(other_question_, spec_).value_or(first);
    spec.config = other.config;
    spec.automatic = other.automatic;
    join_.clear();
  }
  if (nearest) k_ = question->k();
  if (spec.threshold()) threshold_ = spec.threshold();
  if (nearest ? workspace_ == Workspace::kResults || workspace_ == Workspace::kSets
              : workspace_ == Workspace::kAudit)
    set_workspace(Workspace::kExplore);
  tune(spec);
}

void AppState::tune(const JoinSpec& spec) {
  if (spec == spec_) return;
  const JoinSpec asked = std::exchange(spec_, spec);
  const Method& before = asked.config;
  if (project_) workload_ = project_->workload(spec_);
  // A build that the new switches need as well goes on.
  if (!config().walks() || !before.walks() || config().nnmap() != before.nnmap() ||
      config().merged() != before.merged())
    prepare_job_.cancel();
  if (config() != before || spec_.is_nearest() != asked.is_nearest() || config().probes())
    inputs_.reset();
  if (plan_ && (!spec_.automatic || !plan_->question.includes(question()))) plan_.reset();
  outdate();
  emit settings_changed();
  emit work_changed();
  refresh();
}

void AppState::select_query(RowId query, std::optional<std::size_t> step) {
  if (!takes_part(query)) {
    notify(tr("There is no query %1 in this join.").arg(query), Severity::kWarning);
    return;
  }
  if (query == query_ && run_is_current_) {
    if (step) play_head_.go_to(*step);
    return;
  }
  query_ = query;
  wanted_step_ = step;
  wanted_row_ = kNoRow;
  run_is_current_ = false;
  trace_job_.cancel();
  join_.time_again();
  emit query_changed();
  trace();
}

void AppState::ask_about(RowId row) {
  if (std::exchange(asked_row_, row) != row) emit query_changed();
}

void AppState::show_pair(RowId query, RowId row) {
  if (!takes_part(query)) return;
  run_is_current_ = false;
  select_query(query);
  wanted_row_ = row;
  show_workspace(Workspace::kExplore);
}

void AppState::set_selection(Selection selection) {
  selection_ = std::move(selection);
  tidy_selection();
  emit selection_changed();
  if (std::ranges::binary_search(selection_.queries, query_)) return;
  const auto first =
      std::ranges::find_if(selection_.queries, [&](RowId q) { return takes_part(q); });
  if (first != selection_.queries.end()) select_query(*first);
}

void AppState::show_workspace(Workspace workspace) {
  if (spec_.is_nearest() && (workspace == Workspace::kResults || workspace == Workspace::kSets)) {
    leave_nearest();
    notify(tr("This workspace is about a threshold, so that is asked again."));
  }
  set_workspace(workspace);
  if (workspace == Workspace::kAudit) set_question(Nearest{k_});
  if (pause_reason_.isEmpty()) refresh();
}

void AppState::set_workspace(Workspace workspace) {
  if (std::exchange(workspace_, workspace) != workspace) emit workspace_changed();
}

void AppState::notify(const QString& text, Severity severity) {
  emit noticed(text, severity);
}

void AppState::tidy_selection() {
  tidy_rows(selection_.queries, workload_.queries);
  tidy_rows(selection_.data, workload_.data);
}

bool AppState::takes_part(RowId query) const {
  return project_ && query < workload_.queries->rows() && workload_.asks(query);
}

}  // namespace joinscope
