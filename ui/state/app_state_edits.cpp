// The part of AppState that changes the project, and takes changes back.
#include "core/support/memory.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

void AppState::edit(const QString& job_title, Edit change,
                    std::function<QString(const Edited&)> describe) {
  if (!may_change()) return;
  const bool places_rows = std::holds_alternative<edit::SetCoordinates>(change);
  edit_job_.set_title(job_title);
  edit_job_.start([project = *project_, spec = spec_, change = std::move(change)](
                      const Progress& progress) { return project.apply(change, spec, progress); },
                  [this, places_rows, describe = std::move(describe)](const Edited& edited) {
                    QString outcome = describe(edited);
                    for (const std::string& warning : edited.report.warnings)
                      outcome += tr(" Note: %1.").arg(QString::fromStdString(warning));
                    notify(outcome);
                    advance({edited.project, edited.spec, outcome});
                    if (places_rows) projections_.choose(ProjectionKind::kOwn);
                  });
  emit work_changed();
}

void AppState::paste_query(const VectorSet& row, const QString& name, RowId asked) {
  std::string unique = name.toStdString();
  for (int number = 2; std::ranges::count(catalog().sets, unique, &NamedSet::name) > 0; ++number)
    unique = QString("%1 (%2)").arg(name).arg(number).toStdString();
  asked_row_ = asked;
  detours_[unique] = on_detour() ? *detour() : Detour{spec_, query_};
  edit(tr("Adding the query"),
       edit::AddSet{unique,
                    share(row.with_info({.title = unique}).with_texts(ColumnRole::kName, {unique})),
                    nullptr, true},
       [name](const Edited&) { return tr("Searched for %1.").arg(name); });
  show_workspace(Workspace::kExplore);
}

const AppState::Detour* AppState::detour() const {
  if (!project_) return nullptr;
  const auto found = detours_.find(catalog().sets[spec_.sides.queries].name);
  return found == detours_.end() ? nullptr : &found->second;
}

void AppState::end_detour() {
  if (!on_detour() || !may_change()) return;
  const Detour home = *detour();
  const QString back = tr("Went back to your queries.");
  // Where nothing was edited since, the pasted rows leave the project too.
  const auto pasted_last = [this] {
    return on_detour() && !past_.empty() && spec_.sides.queries + 1 == catalog().sets.size() &&
           past_.back().project.catalog().sets.size() == spec_.sides.queries;
  };
  while (pasted_last()) undo();
  if (on_detour()) {
    if (home.spec.sides.queries >= catalog().sets.size()) return;
    JoinSpec spec = spec_.between({home.spec.sides.queries, spec_.sides.data});
    const auto& filter = home.spec.query_filter;
    if (filter && filter->size() == catalog().sets[spec.sides.queries].set->rows())
      spec.query_filter = filter;
    ask(spec, back);
  }
  notify(back);
  asked_row_ = kNoRow;
  if (takes_part(home.query)) select_query(home.query);
}

void AppState::ask(const JoinSpec& spec, const QString& what) {
  if (spec != spec_ && may_change()) advance({*project_, spec, what});
}

void AppState::set_index_kind(IndexKind kind) {
  if (!project_ || kind == project_->index_kind(spec_)) return;
  JoinSpec spec = spec_;
  spec.index.kind = kind;
  ask(spec, tr("Chose the graph: %1.").arg(QString::fromStdString(std::string(about(kind).title))));
}

void AppState::judge(const edit::Judge& verdict, const QString& what) {
  if (may_change()) advance({project_->apply(verdict, spec_).project, spec_, what});
}

void AppState::replace_project(Project project) {
  move_to(std::move(project), spec_);
}

bool AppState::may_change() {
  if (editing()) {
    notify(tr("Another change is under way: wait for it, or cancel it."), Severity::kWarning);
    emit work_changed();  // the control that was moved goes back
  }
  return project_ && !editing();
}

void AppState::advance(Step next) {
  constexpr std::size_t kMostSteps = 100;
  // A step may hold a whole copy of a set, so the oldest give way before the memory runs out.
  const std::size_t set_bytes = workload_.data->rows() * workload_.data->row_bytes();
  while (!past_.empty() && (past_.size() >= kMostSteps || available_memory() < 4 * set_bytes))
    past_.erase(past_.begin());
  past_.push_back({*project_, spec_, next.what});
  future_.clear();
  move_to(std::move(next.project), std::move(next.spec));
}

void AppState::travel(std::vector<Step>& from, std::vector<Step>& to, const QString& notice) {
  if (from.empty() || !may_change()) return;
  Step step = std::move(from.back());
  from.pop_back();
  to.push_back({*project_, spec_, step.what});
  notify(notice.arg(step.what));
  move_to(std::move(step.project), std::move(step.spec));
}

void AppState::move_to(Project project, JoinSpec spec) {
  spec.question = spec_.question;
  spec.config = spec_.config;
  spec.automatic = spec_.automatic;
  spec.target_recall = spec_.target_recall;
  Catalog judged = catalog();
  judged.verdicts = project.catalog().verdicts;
  if (judged != catalog() && judged == project.catalog() && spec == spec_) {
    project_ = std::move(project);
    emit verdicts_changed();
    emit work_changed();
    return;
  }
  const Workload before = workload_;
  const Workload after = project.workload(spec);
  // Rows keep their numbers through an update, but mean nothing in another pair of sets.
  const bool same_sides =
      (before.queries == after.queries && before.data == after.data) ||
      (spec.sides == spec_.sides && project.catalog().sets.size() == catalog().sets.size());
  adopt(std::move(project), std::move(spec));
  if (!same_sides || !takes_part(query_)) query_ = kNoRow;
  if (!same_sides) selection_ = {};
  if (before.data != after.data) asked_row_ = kNoRow;
  if (refusal(config(), workload_, spec_.question)) spec_.config = usable_config(workload_);
  tidy_selection();
  // Views look up the rows of outdated results in the new project.
  const bool same_rows = same_sides && before.queries->rows() == after.queries->rows() &&
                         before.data->rows() == after.data->rows();
  if (!same_rows) join_.clear();
  derive();
  if (!same_rows) play_head_.set_run(nullptr);
  tell_of_results();
  emit project_changed(false);
  projections_.refresh();
  tell(true);
  emit selection_changed();
  emit work_changed();
}

}  // namespace joinscope
