#include "ui/state/app_state.hpp"

#include <QJsonArray>
#include <algorithm>
#include <cmath>
#include <utility>

namespace joinscope {
namespace {

QString default_title(const Workload& workload) {
  const QString data = QString::fromStdString(workload.data->info().title);
  const QString queries = QString::fromStdString(workload.queries->info().title);
  if (data.isEmpty() || queries.isEmpty()) return AppState::tr("Untitled");
  return workload.self_join() ? data : AppState::tr("%1 against %2").arg(queries, data);
}

bool takes_part(const ProjectPtr& project, RowId query) {
  return project && query < project->workload().queries->rows() && project->workload().asks(query);
}

QJsonArray rows_to_json(const std::vector<RowId>& rows) {
  QJsonArray array;
  for (const RowId row : rows) array.append(qint64{row});
  return array;
}

std::vector<RowId> rows_from_json(const QJsonValue& value) {
  std::vector<RowId> rows;
  for (const QJsonValue row : value.toArray()) rows.push_back(static_cast<RowId>(row.toInt(-1)));
  return rows;
}

/// Ascending, each once, and only those below `count`.
void tidy_rows(std::vector<RowId>& rows, std::size_t count) {
  std::erase_if(rows, [count](RowId row) { return row >= count; });
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
}

void tidy_selection(Selection& selection, const ProjectPtr& project) {
  tidy_rows(selection.queries, project ? project->workload().queries->rows() : 0);
  tidy_rows(selection.data, project ? project->workload().data->rows() : 0);
}

}  // namespace

AppState::AppState(Jobs& jobs, QObject* parent)
    : QObject(parent),
      jobs_(jobs),
      config_(find_method("mi-adapt").config),
      join_(jobs),
      maps_(jobs),
      load_job_(jobs),
      prepare_job_(jobs, tr("Building the index")),
      advice_job_(jobs, tr("Sampling distances")),
      trace_job_(jobs, tr("Tracing the query")) {
  for (Job* job : {&prepare_job_, &advice_job_, &trace_job_}) {
    job->on_failed = [this](const QString& why) { set_hold(why); };
    job->on_cancelled = [this] { set_hold(tr("Cancelled before there was a result.")); };
  }
  connect(&join_, &WholeJoin::stopped, this, &AppState::set_hold);
  add_section(
      "view", [this] { return save_view(); }, [this](const Section& view) { restore_view(view); });
  add_section(
      "maps", [this] { return maps_.save(); },
      [this](const Section& maps) { maps_.restore(maps); });
}

AppState::~AppState() = default;

void AppState::set_defaults(DiskCache cache, const IndexOptions& options) {
  cache_ = std::move(cache);
  index_options_ = options;
}

void AppState::open(Opening opening) {
  load_job_.cancel();
  maps_.set_project(nullptr);
  adopt(std::move(opening.project));
  title_ =
      opening.title.isEmpty() && project_ ? default_title(project_->workload()) : opening.title;
  threshold_ = opening.threshold;
  config_ = opening.config.value_or(config_);
  query_ = kNoRow;
  selection_ = {};
  advice_.reset();
  join_.clear();
  play_head_.set_run(nullptr);
  outdate();
  set_unsaved(false);
  emit project_changed(true);

  for (const Keeper& keeper : keepers_) keeper.restore(opening.snapshot[keeper.name]);
  if (opening.query) select_query(*opening.query);
  if (opening.step) wanted_step_ = opening.step;
  emit settings_changed();
  emit advice_changed();
  emit query_changed();
  emit selection_changed();
  if (project_ && !project_->workload().warnings.empty()) {
    QStringList warnings;
    for (const auto& text : project_->workload().warnings) warnings << QString::fromStdString(text);
    notify(warnings.join('\n'), Severity::kWarning);
  }
  refresh();
}

void AppState::load(const QString& job_title, std::function<Opening(const Progress&)> load) {
  load_job_.set_title(job_title);
  load_job_.start(std::move(load), [this](Opening opening) { open(std::move(opening)); });
}

void AppState::update_project(ProjectPtr project) {
  const auto shape = [](const ProjectPtr& of) {
    return of ? std::pair(of->workload().queries->rows(), of->workload().data->rows())
              : std::pair<std::size_t, std::size_t>();
  };
  const bool same_shape = shape(project) == shape(project_);
  adopt(std::move(project));
  if (!takes_part(project_, query_)) query_ = kNoRow;
  tidy_selection(selection_, project_);
  advice_.reset();
  // Views look up the rows of outdated results in the new project.
  if (!same_shape) {
    join_.clear();
    play_head_.set_run(nullptr);
  }
  outdate();
  emit project_changed(false);
  maps_.choose(maps_.kind());
  emit advice_changed();
  emit query_changed();
  emit selection_changed();
  refresh();
}

void AppState::adopt(ProjectPtr project) {
  const bool same = project == project_;
  project_ = std::move(project);
  prepare_job_.cancel();
  advice_job_.cancel();
  inputs_.reset();
  if (!same) truths_ = project_ ? std::make_shared<TruthStore>(project_->workload()) : nullptr;
  maps_.set_project(project_);
}

void AppState::set_config(const JoinConfig& config) {
  if (config == config_) return;
  if (const auto reason = refusal(config)) {
    notify(QString::fromStdString(*reason), Severity::kWarning);
    emit settings_changed();
    return;
  }
  // A build that the new switches need as well goes on.
  if (config.exact || config.nnmap != config_.nnmap || config.merged != config_.merged) {
    prepare_job_.cancel();
  }
  config_ = config;
  inputs_.reset();
  outdate();
  emit settings_changed();
  refresh();
}

void AppState::set_threshold(double threshold) {
  if (threshold == threshold_ || !std::isfinite(threshold) || threshold < 0) return;
  threshold_ = threshold;
  outdate();
  emit settings_changed();
  refresh();
}

void AppState::select_query(RowId query, std::optional<std::size_t> step) {
  if (!takes_part(project_, query)) {
    notify(tr("There is no query %1 in this join.").arg(query), Severity::kWarning);
    return;
  }
  if (query == query_ && run_is_current_) {
    if (step) play_head_.go_to(*step);
    return;
  }
  query_ = query;
  wanted_step_ = step;
  run_is_current_ = false;
  trace_job_.cancel();
  join_.time_again();
  emit query_changed();
  trace();
}

void AppState::set_selection(Selection selection) {
  tidy_selection(selection, project_);
  selection_ = std::move(selection);
  emit selection_changed();
  if (std::ranges::binary_search(selection_.queries, query_)) return;
  const auto first =
      std::ranges::find_if(selection_.queries, [&](RowId q) { return takes_part(project_, q); });
  if (first != selection_.queries.end()) select_query(*first);
}

void AppState::show_workspace(Workspace workspace) {
  if (std::exchange(workspace_, workspace) != workspace) emit workspace_changed();
}

void AppState::notify(const QString& text, Severity severity) {
  emit noticed(text, severity);
}

void AppState::set_unsaved(bool unsaved) {
  if (std::exchange(unsaved_, unsaved) != unsaved) emit unsaved_changed();
}

void AppState::add_section(const QString& name, std::function<Section()> save,
                           std::function<void(const Section&)> restore) {
  keepers_.push_back({name, std::move(save), std::move(restore)});
}

Snapshot AppState::snapshot() const {
  Snapshot snapshot;
  for (const Keeper& keeper : keepers_) snapshot[keeper.name] = keeper.save();
  return snapshot;
}

Section AppState::save_view() const {
  QJsonObject view{{"workspace", kWorkspaceNames.at(static_cast<std::size_t>(workspace_))},
                   {"selection_title", selection_.title},
                   {"selected_queries", rows_to_json(selection_.queries)},
                   {"selected_data", rows_to_json(selection_.data)}};
  if (query_ != kNoRow) view["query"] = qint64{query_};
  if (run_is_current_) view["step"] = static_cast<qint64>(play_head_.step());
  return {view};
}

void AppState::restore_view(const Section& section) {
  const QJsonObject& view = section.values;
  selection_ = {view["selection_title"].toString(), rows_from_json(view["selected_queries"]),
                rows_from_json(view["selected_data"])};
  tidy_selection(selection_, project_);
  const auto query = static_cast<RowId>(view["query"].toInt(-1));
  if (takes_part(project_, query)) query_ = query;
  wanted_step_.reset();
  if (view["step"].toInteger(-1) >= 0) wanted_step_ = view["step"].toInteger();
  for (std::size_t i = 0; i < kWorkspaceNames.size(); ++i) {
    if (view["workspace"] == kWorkspaceNames.at(i)) show_workspace(static_cast<Workspace>(i));
  }
}

}  // namespace joinscope
