#include "ui/shell/recommendation.hpp"

#include "core/api/join.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

Recommendation::Recommendation(AppState& state, QWidget& window)
    : state_(state),
      action_(make_action(&window, tr("Recommend settings"), "wand", Qt::CTRL | Qt::Key_R)),
      plan_job_(state.jobs(), tr("Trying settings on a sample")),
      check_job_(state.jobs()) {
  action_->setToolTip(
      tr("Take the cheapest settings that reach the target recall on a sample (Ctrl+R)"));
  action_->setEnabled(false);
  connect(action_, &QAction::triggered, this, &Recommendation::plan);
  connect(&state, &AppState::project_changed, this, [this](bool fresh) {
    plan_job_.cancel();
    check_job_.cancel();
    checked_ = checked_ && !fresh;
    if (fresh) emit advised({}, Severity::kInfo);
  });
  connect(&state, &AppState::settings_changed, this, [this] {
    plan_job_.cancel();
    action_->setEnabled(state_.project() && state_.has_threshold());
    if (planned_ && planned_ != std::pair(state_.config(), state_.threshold())) {
      planned_.reset();
      emit advised({}, Severity::kInfo);
    }
  });
  connect(&state, &AppState::run_changed, this, &Recommendation::check_distribution);
}

void Recommendation::plan() {
  plan_job_.start([project = *state_.project(), spec = state_.spec()](
                      const Progress& progress) { return plan_join(project, spec, progress); },
                  [this](const Plan& plan) {
                    checked_ = true;
                    check_job_.cancel();
                    planned_ = {plan.config, state_.threshold()};
                    state_.set_config(plan.config);
                    emit advised(tr("Recommended: %1").arg(to_qt(plan.reason)), Severity::kInfo);
                  });
}

void Recommendation::check_distribution() {
  if (checked_ || !state_.run_is_current() || state_.config().exact) return;
  checked_ = true;
  check_job_.start([inputs = state_.inputs(), config = state_.config()](
                       const Progress&) { return ood_warning(*inputs, config); },
                   [this](const std::optional<std::string>& warning) {
                     // What follows the semicolon is advice for the command line.
                     if (warning)
                       emit advised(capitalised(to_qt(*warning)).section(';', 0, 0) +
                                        tr(". “Recommend settings” checks the recall."),
                                    Severity::kWarning);
                   });
}

}  // namespace joinscope
