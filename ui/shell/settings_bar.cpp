#include "ui/shell/settings_bar.hpp"

#include <cmath>

#include "core/api/indexes.hpp"
#include "core/api/project.hpp"
#include "ui/shell/join_figures.hpp"
#include "ui/shell/threshold_control.hpp"
#include "ui/widgets/fields.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/room.hpp"
#include "ui/widgets/width_box.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

QString rule_text(const AppState& state) {
  if (!state.inputs() || !state.spec().is_nearest()) return {};
  const std::string_view rule = rule_of(*state.inputs(), state.config());
  if (rule == "hnswlib") return tr("Searches as hnswlib does");
  return rule == "faiss" || rule == "ivf" ? tr("Searches as FAISS does") : QString();
}

/// The choice between a threshold and the top k, with the controls of each.
QWidget* make_question_control(AppState& state) {
  auto* kind = new Segmented(tr("Question"));
  kind->add(tr("Threshold"), tr("All rows within a distance (Ctrl+K)"));
  kind->add(tr("Top k"), tr("Each query's k nearest rows (Ctrl+K)"));
  auto* threshold = new ThresholdControl(state);
  auto* k =
      make_number_box<QSpinBox>(tr("k"), tr("How many nearest rows a query asks for"), 1, 9999);
  auto* width = new WidthBox;
  auto* rule = named(new ElidedLabel("muted"), tr("Search rule"));

  QWidget* control =
      holder(make_row({kind, wide(threshold), k, width, wide(rule)}, {.spacing = 8}));

  const auto show = [=, &state] {
    const bool nearest = state.spec().is_nearest();
    const Metric metric = state.workload().metric;
    kind->set_current(nearest ? 1 : 0);
    kind->button(0)->setText(nearest ? tr("Threshold") : to_qt(metric->threshold_title));
    threshold->setVisible(!nearest);
    k->setVisible(nearest);
    rule->setVisible(nearest);
    const QSignalBlocker quiet(k);
    k->setValue(static_cast<int>(state.last_k()));
    width->show_for(state.workload(), state.spec());
    rule->setText(rule_text(state));
  };
  QObject::connect(kind, &Segmented::chosen, &state, [&state](int place) {
    place == 0 ? state.leave_nearest() : state.set_question(Nearest{state.last_k()});
  });
  add_command(control, tr("Ask for a threshold or for the top k"), {}, Qt::CTRL | Qt::Key_K,
              [kind] { kind->button(1 - kind->current())->click(); });
  QObject::connect(k, &QSpinBox::valueChanged, &state, [&state](int count) {
    state.set_question(Nearest{static_cast<std::size_t>(count)});
  });
  QObject::connect(width, &WidthBox::changed, &state, &AppState::set_config);
  state.follow(control, show, {&AppState::settings_changed, &AppState::inputs_changed});
  show();
  return control;
}

}  // namespace

SettingsBar::SettingsBar(AppState& state) {
  set_kind(this, "bar");
  auto* method = new MethodBox(tr("Method"), true);
  method->set_config(state.config());
  connect(method, &MethodBox::chosen, &state, [&state](Method config) {
    if (config.walks()) config.walk().ef = state.config().as_walk().ef;
    // Whoever has brought an inverted file means that one.
    const Method saved = state.project() ? library_config(state.workload()) : Method();
    if (state.spec().is_nearest() && config.probes() && !config.online() && saved.probes())
      config = saved;
    state.set_config(config);
  });
  connect(method, &MethodBox::auto_chosen, &state, &AppState::set_automatic);
  connect(make_action(this, tr("Choose the method automatically"), {}, Qt::CTRL | Qt::Key_R),
          &QAction::triggered, &state, &AppState::set_automatic);

  auto* target = make_number_box<QDoubleSpinBox>(
      tr("Target recall"),
      tr("The share of the true pairs that you need. Auto reaches it, and a result under "
         "it is flagged."),
      0.0, 100.0);
  target->setSingleStep(0.5);
  target->setSuffix("%");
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
                wide(make_question_control(state)), make_divider(), gap(4), new JoinFigures(state)},
               {.spacing = 8, .margins = {12, 4, 12, 5}}));
}

}  // namespace joinscope
