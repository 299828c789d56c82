#include "ui/shell/settings_bar.hpp"

#include <QDoubleSpinBox>
#include <cmath>

#include "ui/shell/join_figures.hpp"
#include "ui/shell/question_control.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/room.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

SettingsBar::SettingsBar(AppState& state) {
  set_kind(this, "bar");
  auto* method = new MethodBox(tr("Method"), true);
  method->set_config(state.config());
  connect(method, &MethodBox::chosen, &state, [&state](Method config) {
    if (config.walks()) config.walk().ef = state.config().as_walk().ef;
    state.set_config(config);
  });
  connect(method, &MethodBox::auto_chosen, &state, &AppState::set_automatic);
  connect(make_action(this, tr("Choose the method automatically"), {}, Qt::CTRL | Qt::Key_R),
          &QAction::triggered, &state, &AppState::set_automatic);

  auto* target =
      named(new QDoubleSpinBox, tr("Target recall"),
            tr("The share of the true pairs that you need. Auto reaches it, and a result under "
               "it is flagged."));
  target->setLocale(QLocale::c());
  target->setRange(0, 100);
  target->setSingleStep(0.5);
  target->setSuffix("%");
  target->setKeyboardTracking(false);
  connect(target, &QDoubleSpinBox::valueChanged, &state, [&state](double percent) {
    state.set_target_recall(std::round(100 * percent) / 10'000);
  });
  connect(&state, &AppState::settings_changed, this, [&state, method, target] {
    method->fit_to(state.workload(), state.spec().question);
    const QSignalBlocker quiet(target);
    target->setValue(100 * state.spec().target_recall);
    if (state.spec().automatic) {
      method->set_automatic(state.config(), state.plan_reason());
    } else {
      method->set_config(state.config());
    }
  });
  QLabel* target_title = make_label(tr("Target recall"), "muted");
  adapt_to_room(
      this, [target_title](QSize room) { target_title->setVisible(room.width() >= kNarrowRoom); });

  setLayout(
      make_row({make_label(tr("Method"), "muted"), method, target_title, target, make_divider(),
                wide(new QuestionControl(state)), make_divider(), gap(4), new JoinFigures(state)},
               {.spacing = 8, .margins = {12, 4, 12, 5}}));
}

}  // namespace joinscope
