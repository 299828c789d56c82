#include "ui/state/app_state.hpp"

#include <QJsonDocument>
#include <algorithm>
#include <utility>

namespace joinscope {
namespace {

/// Ascending, each once, and only those that the set has.
void tidy_rows(std::vector<RowId>& rows, const VectorSetPtr& set) {
  std::erase_if(rows, [&](RowId row) { return !set || row >= set->rows() || set->excluded(row); });
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
}

}  // namespace

Method usable_config(const Workload& workload) {
  for (const Method& config : {library_config(workload), Method(Cells{})}) {
    if (!refusal(config, workload, std::nullopt)) return config;
  }
  return Exact{};
}

Method first_config(IndexKind kind) {
  return find_preset(kind == IndexKind::kImported ? "inlj" : "mi-adapt").config;
}

AppState::AppState(Jobs& jobs, QObject* parent)
    : QObject(parent),
      jobs_(jobs),
      spec_{.config = first_config(IndexKind::kNsg)},
      nearest_(
          jobs, tr("Finding nearest rows"), [this] { refresh(); }, JobKind::kForeground),
      advice_(jobs, tr("Sampling distances"), [this] { refresh(); }),
      plan_(jobs, tr("Choosing a method"), [this] { refresh(); }),
      build_(jobs, tr("Building the index"), [this] { refresh(); }),
      trace_(
          jobs, tr("Tracing the query"), [this] { refresh(); }, JobKind::kForeground),
      join_(jobs, [this] { refresh(); }),
      projections_(jobs),
      load_job_(jobs),
      edit_job_(jobs) {
  [](auto&... each) { (each.show_errors_here(), ...); }(nearest_, advice_, plan_, build_, trace_);
  edit_job_.on_cancelled = [this] { emit work_changed(); };
  edit_job_.on_failed = [this](const QString& why) {
    notify(why, Severity::kError);
    emit work_changed();
  };
}

AppState::~AppState() = default;

void AppState::open(Document opened) {
  load_job_.cancel();
  edit_job_.cancel();
  past_.clear();
  future_.clear();
  detours_.clear();
  const bool empty = opened.project.catalog().sets.empty();
  const bool own = opened.request.names_input() && opened.request.sample.empty();
  if ((opened.spec.automatic && !own) || empty)
    opened.spec = opened.spec.with(first_config(opened.spec.index.kind));
  if (!empty && refusal(opened.spec.config, opened.workload(), opened.spec.question))
    opened.spec.config = usable_config(opened.workload());
  other_question_.reset();
  threshold_ = opened.threshold();
  k_ = opened.spec.is_nearest() ? opened.spec.asked().k() : Nearest().k;
  asked_row_ = kNoRow;
  if (opened.spec.automatic) opened.spec.config = Exact{};
  const bool for_results = opened.spec.automatic && !opened.query && !opened.spec.is_nearest();
  opened_ = opened;
  opened_.sections.clear();
  opened_.arrays.clear();
  selection_ = {};
  join_.clear();
  plan_.clear();
  nearest_.clear();
  advice_.clear();
  trace_.clear();
  adopt(empty ? std::nullopt : std::optional(opened.project), opened.spec);
  query_ = opened.query && takes_part(*opened.query) ? *opened.query : kNoRow;
  wanted_step_ = opened.step;
  wanted_row_ = kNoRow;
  derive(false);
  play_head_.set_run(nullptr);
  set_title(QString::fromStdString(opened.title));
  tell_of_results();
  emit project_changed(true);

  // Only a project file, or a view that was kept, has made a choice of PCA.
  const auto explore = opened.sections.find("explore");
  const bool kept_view =
      explore != opened.sections.end() &&
      QJsonDocument::fromJson(QByteArray::fromStdString(explore->second)).object().contains("map");
  const bool chose_map = opened.projection != ProjectionKind::kPca ||
                         !opened.request.project_file.empty() || kept_view;
  projections_.choose(chose_map ? std::optional(opened.projection) : std::nullopt);
  if (for_results || workspace_ == Workspace::kResults || workspace_ == Workspace::kAudit)
    set_workspace(for_results ? Workspace::kResults : Workspace::kExplore);
  restore(opened);
  set_saved(work(), opened);
  derive();
  tell(true);
  emit selection_changed();
  if (opened.query && query_ == kNoRow) select_query(*opened.query);
}

void AppState::set_title(const QString& title) {
  if (std::exchange(title_, title) != title) emit title_changed();
}

void AppState::load(const QString& job_title, std::function<Document(const Progress&)> load,
                    std::function<void(const QString&)> failed) {
  load_job_.on_failed = std::move(failed);
  load_job_.set_title(job_title);
  load_job_.start(std::move(load), [this](Document opened) { open(std::move(opened)); });
}

void AppState::adopt(std::optional<Project> project, JoinSpec spec) {
  project_ = std::move(project);
  spec_ = std::move(spec);
  workload_ = project_ ? project_->workload(spec_) : Workload();
  basis_ = project_.value_or(Project());
  waived_.reset();
  join_.widest_.reset();
  retry();
  projections_.follow(project_, spec_);
}

void AppState::set_config(const Method& config) {
  if (const auto reason = project_ ? refusal(config, workload_, spec_.question) : refusal(config)) {
    notify(QString::fromStdString(*reason), Severity::kWarning);
    return tell(true);  // the control that was moved goes back
  }
  tune(spec_.with(config));
}

void AppState::set_automatic() {
  JoinSpec spec = spec_;
  spec.automatic = true;
  tune(spec);
}

void AppState::set_target_recall(double recall) {
  JoinSpec spec = spec_;
  spec.target_recall = recall;
  tune(spec);
}

std::optional<Notice> AppState::join_warning() const {
  if (!join_.current()) return std::nullopt;
  if (under_target()) return join_.recalls()->warning;
  // The recall of each query is measured here, so that guesses at it are left out.
  for (const Notice& notice : join_.run()->outcome.notices) {
    if (notice.code == NoticeCode::kNothingMatches || notice.code == NoticeCode::kExactInsteadOfMap)
      return notice;
  }
  return std::nullopt;
}

void AppState::apply(const Remedy& remedy) {
  if (!may_change()) return;
  edit_job_.set_title(QString::fromStdString(remedy.title));
  edit_job_.start(
      [remedy, document = bare_document()](const Progress& progress) {
        return changed(document, remedy.changes, progress);
      },
      [this, before = spec_](const JoinSpec& mended) {
        if (spec_ == before) tune(mended);
        emit work_changed();
      });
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
  if (nearest ? workspace_ == Workspace::kResults || workspace_ == Workspace::kSets
              : workspace_ == Workspace::kAudit)
    set_workspace(Workspace::kExplore);
  tune(spec);
}

void AppState::tune(const JoinSpec& spec) {
  if (spec == spec_) return;
  spec_ = spec;
  if (spec.is_nearest()) k_ = spec.asked().k();
  if (spec.threshold()) threshold_ = spec.threshold();
  if (project_) workload_ = project_->workload(spec_);
  retry();
  refresh();
  emit work_changed();
}

void AppState::select_query(RowId query, std::optional<std::size_t> step) {
  if (!takes_part(query)) {
    notify(tr("There is no query %1 in this join.").arg(query), Severity::kWarning);
    return;
  }
  if (query == query_ && run_is_current()) {
    if (step) play_head_.go_to(*step);
    return;
  }
  if (std::exchange(query_, query) != query) asked_row_ = kNoRow;
  wanted_step_ = step;
  wanted_row_ = kNoRow;
  trace_.retry();
  // A timing would hold up the trace, so it starts afresh.
  if (join_.timing_.running()) join_.timing_.drop();
  refresh();
}

void AppState::ask_about(RowId row) {
  asked_row_ = row;
  tell();
}

void AppState::show_pair(RowId query, RowId row) {
  if (!takes_part(query)) return;
  trace_.drop();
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
  if (workspace == Workspace::kResults || workspace == Workspace::kAnalyse ||
      workspace == Workspace::kAudit)
    end_detour();
  if (spec_.is_nearest() && (workspace == Workspace::kResults || workspace == Workspace::kSets)) {
    leave_nearest();
    notify(tr("This workspace is about a threshold, so that is asked again."));
  }
  set_workspace(workspace);
  if (workspace == Workspace::kAudit) set_question(Nearest{k_});
  refresh();
}

void AppState::set_workspace(Workspace workspace) {
  if (std::exchange(workspace_, workspace) != workspace) emit workspace_changed();
}

void AppState::warn(const std::vector<Notice>& notices) {
  QStringList lines;
  std::optional<Remedy> remedy;
  for (const Notice& notice : notices) {
    lines << QString::fromStdString(notice.text);
    if (!remedy) remedy = notice.remedy;
  }
  if (!lines.isEmpty()) emit noticed(lines.join('\n'), Severity::kWarning, remedy);
}

void AppState::tidy_selection() {
  tidy_rows(selection_.queries, workload_.queries);
  tidy_rows(selection_.data, workload_.data);
}

bool AppState::takes_part(RowId query) const {
  return project_ && query < workload_.queries->rows() && workload_.asks(query);
}

}  // namespace joinscope
