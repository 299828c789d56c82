#include "ui/explore/step_panel.hpp"

#include <QSettings>

#include "ui/render/theme.hpp"
#include "ui/widgets/choosers.hpp"
#include "ui/widgets/distance_chart.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/narration.hpp"
#include "ui/widgets/pseudocode.hpp"
#include "ui/widgets/queue_strip.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

QWidget* make_step_drawer(PlayHead& head) {
  auto* chart = new DistanceChart(head);
  chart->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  QWidget* code = holder(make_column({new Pseudocode(head), new QueueStrip(head), kStretch},
                                     {.spacing = 2, .margins = {10, 4, 10, 6}}));
  const auto fit = [code] {
    code->setFixedWidth(theme().scaled(320));
    code->setMinimumHeight(theme().scaled(184));
  };
  QObject::connect(&theme(), &Theme::changed, code, fit);
  fit();
  return holder(make_row({code, wide(chart)}, {.spacing = 0}));
}

}  // namespace

QWidget* make_step_panel(AppState& state) {
  PlayHead& head = state.play_head();
  auto* sentence = named(new ElidedLabel, tr("What just happened"));
  QObject::connect(&head, &PlayHead::moved, sentence, [&head, sentence] {
    sentence->setText(head.run() ? narrate(*head.run(), head.step()) : QString());
  });
  QWidget* drawer = make_step_drawer(head);
  QBoxLayout* line = make_row({wide(sentence)}, {.margins = {12, 0, 8, 1}});
  QWidget* panel = holder(make_column({make_transport(head, state), line, drawer}, {.spacing = 0}));
  panel->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);

  QAction* details = make_action(panel, tr("Pseudocode and queue"), {}, Qt::Key_Q);
  details->setCheckable(true);
  details->setChecked(QSettings().value("step-drawer").toBool());
  const auto show = [details, drawer] {
    details->setIcon(icon(details->isChecked() ? "chevron-down" : "chevron-right"));
    drawer->setVisible(details->isChecked());
  };
  QObject::connect(details, &QAction::toggled, panel, [show](bool open) {
    QSettings().setValue("step-drawer", open);
    show();
  });
  QToolButton* button = make_tool_button(details, Qt::ToolButtonTextBesideIcon);
  set_kind(button, "drawer");
  line->addWidget(button);
  show();
  return panel;
}

}  // namespace joinscope
