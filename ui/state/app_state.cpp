#include "ui/state/app_state.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace joinscope {
namespace {

/// Ascending, each once, and only those below `count`.
void tidy_rows(std::vector<RowId>& rows, std::size_t count) {
  std::erase_if(rows, [count](RowId row) { return row >= count; });
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
}

std::pair<std::size_t, std::size_t> shape_of(const ProjectPtr& project) {
  if (!project) return {};
  return {project->workload().queries->rows(), project->workload().data->rows()};
}

/// Whoever brings an index wants to see that one walked, and not a merged one of ours.
JoinConfig first_config(const ProjectPtr& project) {
  const IndexPtr index = project ? project->built_index(IndexRole::kData) : nullptr;
  return find_method(index && index->kind == IndexKind::kImported ? "inlj" : "mi-adapt").config;
}

/// `collection` if it holds the project's sides, and otherwise one that does.
Collection collection_for(const ProjectPtr& project, Collection collection) {
  if (!project) return {};
  for (const VectorSetPtr& side : {project->workload().queries, project->workload().data}) {
    if (std::ranges::count(collection.sets, side, &NamedSet::set) == 0) return collect(*project);
  }
  if (std::exchange(collection.options, project->options()) != project->options()) {
    collection.indexes.clear();
  }
  return collection;
}

}  // namespace

AppState::AppState(Jobs& jobs, QObject* parent)
    : QObject(parent),
      jobs_(jobs),
      config_(first_config(nullptr)),
      join_(jobs),
      maps_(jobs),
      load_job_(jobs),
      prepare_job_(jobs, tr("Building the index")),
      advice_job_(jobs, tr("Sampling distances")),
      trace_job_(jobs, tr("Tracing the query"), JobKind::kForeground) {
  for (Job* job : {&prepare_job_, &advice_job_, &trace_job_}) {
    job->on_failed = [this](const QString& why) { set_hold(why); };
    job->on_cancelled = [this] { set_hold(tr("Cancelled before there was a result.")); };
  }
  connect(&join_, &WholeJoin::stopped, this, &AppState::set_hold);
}

AppState::~AppState() = default;

void AppState::open(OpenedInputs opened) {
  load_job_.cancel();
  maps_.set_project(nullptr);
  adopt(std::move(opened.project));
  collection_ = collection_for(project_, std::move(opened.collection));
  request_ = std::move(opened.request);
  set_title(QString::fromStdString(opened.title));
  threshold_ = opened.threshold;
  config_ = opened.config.value_or(first_config(project_));
  query_ = kNoRow;
  selection_ = {};
  advice_.reset();
  join_.clear();
  play_head_.set_run(nullptr);
  outdate();
  set_unsaved(false);
  emit project_changed(true);

  if (opened.projection) maps_.adopt(opened.projection);
  maps_.choose(maps_.kind());
  restore(opened);
  if (opened.query) select_query(*opened.query);
  wanted_step_ = opened.step;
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

void AppState::set_title(const QString& title) {
  if (std::exchange(title_, title) != title) emit title_changed();
}

void AppState::load(const QString& job_title, std::function<OpenedInputs(const Progress&)> load) {
  load_job_.set_title(job_title);
  load_job_.start(std::move(load), [this](OpenedInputs opened) { open(std::move(opened)); });
}

void AppState::update_project(ProjectPtr project, std::optional<Collection> collection) {
  const bool same_shape = shape_of(project) == shape_of(project_);
  // Rows keep their numbers through an update, but mean nothing in another pair of sets.
  const auto sides = [](const ProjectPtr& of, const Collection& sets) {
    return of ? sets.pair_of(of->workload()) : SetPair();
  };
  const SetPair old_sides = sides(project_, collection_);
  if (project_ && !collection) collection_.keep_indexes_of(*project_);
  adopt(std::move(project));
  collection_ = collection ? std::move(*collection) : collection_for(project_, collection_);
  const bool same_sides = sides(project_, collection_) == old_sides;
  if (!same_sides || !takes_part(query_)) query_ = kNoRow;
  if (!same_sides) selection_ = {};
  tidy_selection();
  advice_.reset();
  // Views look up the rows of outdated results in the new project.
  if (!same_shape || !same_sides) {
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
  if (!same) join_.known_truth_.reset();
  if (!project_) {
    truths_.reset();
  } else if (!same) {
    truths_ = std::make_shared<TruthStore>(project_->workload(),
                                           TruthOptions{.seed = project_->options().seed});
  }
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
  run_is_current_ = false;
  trace_job_.cancel();
  join_.time_again();
  emit query_changed();
  trace();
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
  if (std::exchange(workspace_, workspace) != workspace) emit workspace_changed();
}

void AppState::notify(const QString& text, Severity severity) {
  emit noticed(text, severity);
}

void AppState::set_unsaved(bool unsaved) {
  if (std::exchange(unsaved_, unsaved) != unsaved) emit unsaved_changed();
}

void AppState::tidy_selection() {
  const auto [queries, data] = shape_of(project_);
  tidy_rows(selection_.queries, queries);
  tidy_rows(selection_.data, data);
}

bool AppState::takes_part(RowId query) const {
  return query < shape_of(project_).first && project_->workload().asks(query);
}

}  // namespace joinscope
