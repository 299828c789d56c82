#pragma once

#include <QFrame>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// A view that draws itself anew when it is shown, and when the project or the settings change. It
/// starts background work only while it is showing.
class StateView : public QFrame {
 protected:
  explicit StateView(AppState& state) : state_(state) {
    state.follow(this, &StateView::redraw, {&AppState::work_changed, &AppState::inputs_changed});
  }

  /// There is a project.
  virtual void draw() = 0;
  void redraw() {
    if (state_.project()) draw();
  }

  /// A value whose arrival draws the view.
  template <class Value>
  Derived<Value> derived(const QString& title, JobKind kind = JobKind::kBackground) {
    return {state_.jobs(), title, [this] { redraw(); }, kind};
  }
  /// Derived::get(). Work that failed or was cancelled is tried again when the view is next shown.
  template <class Value, class Key, class Work>
  std::shared_ptr<const Value> ask(Derived<Value>& value, const Key& key, Work work) {
    if (!isVisible()) value.retry();
    return value.get_if(isVisible(), key, work);
  }

  void showEvent(QShowEvent* /*event*/) override { redraw(); }
  void hideEvent(QHideEvent* /*event*/) override { redraw(); }

  AppState& state_;
};

}  // namespace joinscope
