#include "ui/compare/brought_side.hpp"

#include <QFileInfo>

#include "ui/files/file_dialogs.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

const BroughtRun* brought_of(const Comparison& comparison) {
  return comparison.runs() && comparison.runs()->brought ? &*comparison.runs()->brought : nullptr;
}

}  // namespace

QWidget* make_log_title(Comparison& comparison, std::size_t side) {
  QLabel* name = named(make_label(), tr("Brought trace"));
  name->setMaximumWidth(theme().scaled(170));
  QPushButton* close = make_button(tr("Close"), tr("Compare with a method again"), "link");
  close->setAccessibleName(tr("Close the trace"));
  QWidget* title = holder(
      make_row({name, on_click(close, &comparison, [&comparison] { comparison.set_log({}); })}));
  title->hide();
  QObject::connect(&comparison, &Comparison::configs_changed, title, [=, &comparison] {
    title->setVisible(side == 1 && comparison.log());
    if (comparison.log()) name->setText(QFileInfo(from_path(comparison.log()->file)).fileName());
  });
  return title;
}

QWidget* make_parting_line(Comparison& comparison) {
  QLabel* verdict = named(make_paragraph(), tr("Where they part"));
  QLabel* doubts = named(make_paragraph({}, "warning"), tr("Doubts about the trace"));
  QPushButton* go = make_button(tr("Go there"), tr("Go to the step where the two part (P)"));
  QWidget* line = holder(make_row({wide(make_column({verdict, doubts}, {.spacing = 2})), go},
                                  {.margins = {10, 5, 10, 6}}),
                         "bar");
  line->hide();
  on_click(go, &comparison, [&comparison] {
    if (const BroughtRun* brought = brought_of(comparison); brought != nullptr && brought->parting)
      comparison.head().go_to(*brought->parting);
  });
  add_command(line, tr("Go to where the two part"), {}, Qt::Key_P, [go] { go->click(); });
  QObject::connect(&comparison, &Comparison::runs_changed, line, [=, &comparison] {
    const BroughtRun* brought = brought_of(comparison);
    line->setVisible(brought != nullptr);
    if (brought == nullptr) return;
    line->setEnabled(comparison.current());
    verdict->setText(to_qt(brought->verdict));
    QStringList texts;
    for (const std::string& doubt : brought->doubts) texts << to_qt(doubt);
    doubts->setText(texts.join(' '));
    doubts->setVisible(!texts.isEmpty());
    go->setVisible(brought->parting.has_value());
  });
  return line;
}

MapLayer parting_layer(Comparison& comparison, std::size_t side, const TraceView& view) {
  const BroughtRun* brought = brought_of(comparison);
  if (brought == nullptr || !brought->parting || comparison.head().step() < *brought->parting)
    return {};
  const NodeId node = side == 0 ? brought->ours : brought->theirs;
  const auto at = node == kNoNode ? std::nullopt : view.place_of(node);
  if (!at) return {};
  const QColor colour = theme().colours().danger;
  return {.marks = {{*at, {colour, Marker::kRing}, 28}},
          .labels = {{*at, tr("They part here"), colour, {0, -28}}}};
}

QString narrate_log(const BroughtRun& brought, std::size_t step) {
  if (!brought.parting || step < *brought.parting)
    return tr("So far it visits the same rows as A.");
  const Trace& trace = brought.run->trace();
  const TraceEvent& event = trace.events.at(step);
  const QString row = row_phrase(brought.run->inputs.workload, trace.roles.locate(event.node));
  const QString distance = format_number(event.distance, 4);
  const std::size_t line = brought.lines.at(step - *brought.parting);
  if (line == 0)
    return tr("Of the rows that it visited, %1, at %2, is among the nearest.").arg(row, distance);
  const QString what =
      event.kind == EventKind::kPop     ? tr("it goes on from %1, at %2.")
      : event.kind == EventKind::kSeed  ? tr("no edge leads to %1, at %2.")
      : event.kind == EventKind::kMatch ? tr("%1, at %2, is in range.")
      : event.kind == EventKind::kKeep  ? tr("%1, at %2, is among the nearest so far.")
      : event.kind == EventKind::kDrop  ? tr("%1, at %2, is no longer among the nearest.")
                                        : tr("%1 lies at %2.");
  return tr("Line %1: ").arg(line) + what.arg(row, distance);
}

}  // namespace joinscope
