#include "ui/shell/question_control.hpp"

#include <QSpinBox>

#include "core/api/join.hpp"
#include "ui/render/format.hpp"
#include "ui/shell/threshold_control.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/width_box.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

QString rule_text(const AppState& state) {
  if (!state.inputs() || !state.spec().is_nearest()) return {};
  const std::string_view rule = rule_of(*state.inputs(), state.config());
  if (rule == "hnswlib") return QObject::tr("Searches as hnswlib does");
  return rule == "faiss" || rule == "ivf" ? QObject::tr("Searches as FAISS does") : QString();
}

}  // namespace

QuestionControl::QuestionControl(AppState& state) {
  auto* kind = new Segmented(tr("Question"));
  kind->add(tr("Threshold"), tr("All rows within a distance (Ctrl+K)"));
  kind->add(tr("Top k"), tr("Each query's k nearest rows (Ctrl+K)"));
  auto* threshold = new ThresholdControl(state);
  auto* k = named(new QSpinBox, tr("k"), tr("How many nearest rows a query asks for"));
  k->setRange(1, 9999);
  k->setKeyboardTracking(false);
  auto* width = new WidthBox;
  auto* rule = named(new ElidedLabel("muted"), tr("Search rule"));

  setLayout(make_row({kind, wide(threshold), k, width, wide(rule)}, {.spacing = 8}));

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
  connect(kind, &Segmented::chosen, &state, [&state](int place) {
    place == 0 ? state.leave_nearest() : state.set_question(Nearest{state.last_k()});
  });
  add_command(this, tr("Ask for a threshold or for the top k"), {}, Qt::CTRL | Qt::Key_K,
              [kind] { kind->button(1 - kind->current())->click(); });
  connect(k, &QSpinBox::valueChanged, &state,
          [&state](int count) { state.set_question(Nearest{static_cast<std::size_t>(count)}); });
  connect(width, &WidthBox::changed, &state, &AppState::set_config);
  connect(&state, &AppState::settings_changed, this, show);
  connect(&state, &AppState::inputs_changed, this, show);
  show();
}

}  // namespace joinscope
