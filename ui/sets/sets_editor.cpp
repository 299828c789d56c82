#include "ui/sets/sets_editor.hpp"

#include <utility>

#include "core/project/collection_maps.hpp"
#include "core/project/collection_updates.hpp"
#include "ui/render/format.hpp"

namespace joinscope {
namespace {

/// Each step may hold a whole copy of a set.
constexpr std::size_t kUndoSteps = 8;

struct EditedSets {
  Collection collection;
  ProjectPtr project;
  QString outcome;
};

}  // namespace

void SetsDraft::choose(SetPair sides) {
  if (sides.queries != pair.queries) query_filter = nullptr;
  if (sides.data != pair.data) data_filter = nullptr;
  pair = sides;
}

void SetsDraft::swap_sides() {
  pair = pair.swapped();
  std::swap(query_filter, data_filter);
}

SetsEditor::SetsEditor(AppState& state, QObject* parent)
    : QObject(parent), state_(state), job_(state.jobs()) {
  job_.on_cancelled = [this] { emit changed(); };
  job_.on_failed = [this](const QString& why) {
    state_.notify(why, Severity::kError);
    emit changed();
  };
  connect(&state, &AppState::project_changed, this, [this](bool fresh) {
    // Its result would bring back the project that it started from.
    job_.cancel();
    if (fresh) history_.clear();
    follow_state();
  });
  connect(&state, &AppState::inputs_changed, this, &SetsEditor::follow_state);
  follow_state();
}

void SetsEditor::follow_state() {
  now_ = {};
  if (const ProjectPtr& project = state_.project()) {
    const Workload& workload = project->workload();
    now_ = {state_.collection(), state_.collection().pair_of(workload), workload.query_filter,
            workload.data_filter, project->cache()};
    keep_built_work(now_.collection, *project);
  }
  emit changed();
}

QString SetsEditor::name(SetId set) const {
  return to_qt(collection().sets.at(set).name);
}

void SetsEditor::apply(const QString& title, const Change& change,
                       const std::function<void()>& done) {
  if (!state_.project()) return;
  if (busy()) {
    state_.notify(tr("Another change is under way: wait for it, or cancel it."),
                  Severity::kWarning);
    return;
  }
  const auto work = [change, before = now_, project = state_.project()](const Progress& progress) {
    SetsDraft draft = before;
    keep_work_of(draft.collection, *project, progress);
    QString outcome = change(draft, progress);
    const Workload filters{.query_filter = draft.query_filter, .data_filter = draft.data_filter};
    const Workload sides = updated_workload(draft.collection, draft.pair, filters);
    return EditedSets{draft.collection, open_join(draft.collection, sides, draft.cache, progress),
                      std::move(outcome)};
  };
  job_.set_title(title);
  job_.start(work, [this, done](EditedSets edited) {
    if (!edited.outcome.isEmpty()) {
      if (history_.size() == kUndoSteps) history_.erase(history_.begin());
      history_.push_back({now_, edited.outcome});
      state_.set_unsaved(true);
      state_.notify(edited.outcome);
    }
    state_.update_project(std::move(edited.project), std::move(edited.collection));
    if (done) done();
  });
  emit changed();
}

void SetsEditor::choose(SetPair pair) {
  if (pair == now_.pair) return;
  apply(tr("Changing the sides"), [pair](SetsDraft& draft, const Progress&) {
    draft.choose(pair);
    return QString();
  });
}

void SetsEditor::swap_sides() {
  apply(tr("Swapping the sides"), [](SetsDraft& draft, const Progress&) {
    draft.swap_sides();
    return QString();
  });
}

QString SetsEditor::last_change() const {
  return history_.empty() ? QString() : history_.back().outcome;
}

void SetsEditor::undo() {
  if (history_.empty()) return;
  const auto restore = [before = history_.back().before](SetsDraft& draft, const Progress&) {
    draft = before;
    return QString();
  };
  apply(tr("Undoing"), restore, [this] {
    history_.pop_back();
    state_.set_unsaved(true);
    emit changed();
  });
}

}  // namespace joinscope
