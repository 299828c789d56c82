#include "ui/widgets/transport_bar.hpp"

#include <QActionGroup>
#include <QInputDialog>
#include <QMenu>
#include <algorithm>
#include <array>

#include "core/api/project.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/timeline.hpp"

namespace joinscope {
namespace {

constexpr std::array kSpeeds{1.0, 4.0, 15.0, 60.0, 250.0, 1000.0, 10000.0};

}  // namespace

TransportBar::TransportBar(PlayHead& head, QWidget* parent)
    : QWidget(parent),
      head_(head),
      play_(make_action(this, tr("Play or pause"), "play", Qt::Key_Space)) {
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(6, 4, 6, 4);
  row->setSpacing(1);
  const auto add = [&](const QString& text, const QString& icon_name, const QKeySequence& key,
                       const std::function<void()>& act) {
    QAction* action = add_command(this, text, icon_name, key, act);
    row->addWidget(make_tool_button(action));
  };
  add(tr("First step"), "first", Qt::Key_Home, [&head] { head.go_to(0); });
  add(tr("Previous phase"), "rewind", Qt::SHIFT | Qt::Key_Left, [&head] { head.previous_phase(); });
  add(tr("Step back"), "chevron-left", Qt::Key_Left, [&head] { head.back(); });
  QToolButton* play = make_tool_button(play_);
  set_kind(play, "play");
  row->addWidget(play);
  add(tr("Step forward"), "chevron-right", Qt::Key_Right, [&head] { head.forward(); });
  add(tr("Next phase"), "forward", Qt::SHIFT | Qt::Key_Right, [&head] { head.next_phase(); });
  add(tr("Last step"), "last", Qt::Key_End, [&head] { head.go_to(head.last_step()); });
  row->addSpacing(4);
  row->addWidget(new Timeline(head), 1);
  position_->setAlignment(Qt::AlignCenter);
  row->addWidget(position_);
  row->addWidget(make_run_to_button());
  row->addWidget(make_pace_button());

  connect(play_, &QAction::triggered, this, [&head] { head.set_playing(!head.playing()); });
  connect(&head, &PlayHead::mode_changed, this,
          [this] { play_->setIcon(icon(head_.playing() ? "pause" : "play")); });
  connect(&head, &PlayHead::moved, this, &TransportBar::show_position);
  show_position();
}

QToolButton* TransportBar::make_run_to_button() {
  QToolButton* button =
      make_menu_button(tr("Run to"), "flag", tr("Run to the next match, bridge or a chosen row"));
  const auto add = [&](const QString& text, Qt::Key key, const std::function<void()>& act) {
    QAction* action = add_command(this, text, {}, key, act);
    button->menu()->addAction(action);
  };
  add(tr("Run to the next match"), Qt::Key_M, [this] {
    if (!head_.run_to([](const TraceEvent& event) { return event.kind == EventKind::kMatch; })) {
      emit noticed(tr("This query finds no match."));
    }
  });
  add(tr("Run to the next bridge"), Qt::Key_B, [this] {
    if (!head_.run_to(is_bridge)) emit noticed(tr("This query crosses no bridge."));
  });
  add(tr("Run to a data row…"), Qt::Key_R, [this] { run_to_row(); });
  return button;
}

QToolButton* TransportBar::make_pace_button() {
  QToolButton* button = make_menu_button(tr("Pace"), "gauge", tr("The speed, and what a step is"));
  QMenu* menu = button->menu();
  QAction* by_node = add_command(this, tr("Step by expanded node"), {}, Qt::Key_N, [this](bool on) {
    head_.set_stride(on ? Stride::kNode : Stride::kEvent);
  });
  by_node->setCheckable(true);
  menu->addAction(by_node);
  menu->addSeparator();

  auto* speeds = new QActionGroup(menu);
  for (const double speed : kSpeeds) {
    QAction* action =
        menu->addAction(format_count(speed, tr("step a second"), tr("steps a second")), this,
                        [this, speed] { head_.set_speed(speed); });
    action->setCheckable(true);
    action->setData(speed);
    speeds->addAction(action);
  }
  menu->addSeparator();
  const auto add_shift = [&](const QString& text, Qt::Key key, int by) {
    QAction* action = add_command(this, text, {}, key, [this, by] {
      const auto place = std::ranges::lower_bound(kSpeeds, head_.speed()) - kSpeeds.begin() + by;
      head_.set_speed(kSpeeds.at(std::clamp<std::ptrdiff_t>(place, 0, kSpeeds.size() - 1)));
      emit noticed(tr("Steps a second: %1").arg(format_count(head_.speed())));
    });
    menu->addAction(action);
  };
  add_shift(tr("Play slower"), Qt::Key_BracketLeft, -1);
  add_shift(tr("Play faster"), Qt::Key_BracketRight, 1);

  const auto show_mode = [this, by_node, speeds] {
    by_node->setChecked(head_.stride() == Stride::kNode);
    for (QAction* action : speeds->actions()) action->setChecked(action->data() == head_.speed());
  };
  connect(&head_, &PlayHead::mode_changed, this, show_mode);
  show_mode();
  return button;
}

void TransportBar::run_to_row() {
  const QString text =
      QInputDialog::getText(this, tr("Run to a data row"), tr("Its number or its name:")).trimmed();
  const QueryRunPtr run = head_.run();
  if (text.isEmpty() || !run) return;
  const VectorSet& rows = *run->inputs.workload.data;
  const std::string name = text.toStdString();
  const bool found = head_.run_to([&](const TraceEvent& event) {
    if (event.node == kNoNode || !run->trace().roles.is_data(event.node)) return false;
    const RowId row = run->trace().roles.data_row(event.node);
    return id_of(rows, row).text() == name || entry_of(rows.names(), row) == name;
  });
  if (!found) emit noticed(tr("This query never meets the row %1.").arg(text));
}

void TransportBar::show_position() {
  setEnabled(!head_.events().empty());
  const QString last = format_count(head_.last_step());
  // Wide enough for any step, so that the timeline keeps its length while playing.
  position_->setFixedWidth(position_->fontMetrics().horizontalAdvance(
                               tr("Step %1 / %1").arg(QString(last.size(), '4'))) +
                           12);
  position_->setText(head_.events().empty()
                         ? QString()
                         : tr("Step %1 / %2").arg(format_count(head_.step()), last));
}

}  // namespace joinscope
