#include "ui/widgets/timeline.hpp"

#include <QMouseEvent>
#include <QPainter>
#include <algorithm>
#include <array>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/trace_layer.hpp"

namespace joinscope {
namespace {

constexpr double kTimelineInset = 5;

}  // namespace

QColor colour_of(Phase phase) {
  switch (phase) {
    case Phase::kSeed:
      return theme().style(Role::kSeed).colour;
    case Phase::kDescent:
    case Phase::kGreedy:
      return theme().style(Role::kGreedy).colour;
    case Phase::kExpansion:
      return theme().style(Role::kMatch).colour;
    default:
      return theme().colours().muted;
  }
}

QString title_of(Phase phase) {
  constexpr std::array kTitles{"Seed", "Descent", "Greedy", "Decide", "Expansion", "Leave seeds"};
  return kTitles.at(static_cast<std::size_t>(phase));
}

Timeline::Timeline(PlayHead& head) : head_(head) {
  setAccessibleName(tr("Timeline"));
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  setMinimumWidth(80);
  connect(&head, &PlayHead::moved, this, [this] {
    if (head_.run() != run_) read_run();
    update();
  });
  read_run();
}

QSize Timeline::sizeHint() const {
  return {200, theme().scaled(28)};
}

void Timeline::read_run() {
  run_ = head_.run();
  spans_.clear();
  const auto events = head_.events();
  for (std::size_t step = 0; step < events.size(); ++step) {
    if (spans_.empty() || spans_.back().phase != events[step].phase ||
        events[step].kind == EventKind::kProbe) {
      spans_.push_back({events[step].phase, step, step});
    }
    spans_.back().end = step + 1;
  }
  finds_ = run_ ? finds_of(*run_) : std::vector<Find>();
  idle_distances_ = finds_.empty() ? 0 : distances_after(run_->trace(), finds_.back().step);
  QString tip = tr("Drag to scrub. Each tick is a row that the search returns.");
  if (idle_distances_ > 0) {
    tip += tr(" The hatched part comes after the last of them, and computes %1.")
               .arg(format_count(idle_distances_, tr("distance"), tr("distances")));
  }
  setToolTip(tip);
  setAccessibleDescription(tip);
}

double Timeline::edge_before(std::size_t step) const {
  return position_of(step) - (position_of(1) - position_of(0)) / 2;
}

double Timeline::position_of(std::size_t step) const {
  const double share =
      (static_cast<double>(step) + 0.5) / static_cast<double>(head_.last_step() + 1);
  return kTimelineInset + share * (width() - 2 * kTimelineInset);
}

void Timeline::paintEvent(QPaintEvent* /*event*/) {
  const Colours& colours = theme().colours();
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  // The titles stand over the track, where the play head cannot cover them.
  const QRectF track(kTimelineInset, height() - theme().scaled(12), width() - 2 * kTimelineInset,
                     theme().scaled(9));
  if (spans_.empty()) {
    painter.fillRect(track, colours.grid);
    return;
  }
  const QRectF played(0, 0, edge_before(head_.step() + 1), height());
  for (const Span& span : spans_) {
    QRectF part = track;
    part.setLeft(edge_before(span.begin));
    part.setRight(std::max(part.left() + 1, edge_before(span.end) - 1));
    painter.fillRect(part, mix(colours.canvas, colour_of(span.phase), 0.18));
    painter.fillRect(part & played, mix(colours.canvas, colour_of(span.phase), 0.45));
  }
  if (idle_distances_ > 0) {
    QRectF idle = track;
    idle.setLeft(edge_before(finds_.back().step + 1));
    painter.fillRect(idle, with_alpha(colours.window, 0.6));
    painter.fillRect(idle, QBrush(with_alpha(colours.muted, 0.75), Qt::BDiagPattern));
  }
  double last_tick = -1;
  for (const Find& find : finds_) {
    if (position_of(find.step) < last_tick + 1) continue;
    last_tick = position_of(find.step);
    painter.fillRect(QRectF(last_tick - 0.75, track.top(), 1.5, track.height()),
                     (find.wrong ? wrong_result_key(1).style : theme().style(Role::kMatch)).colour);
  }
  paint_titles(painter);
  painter.setPen(QPen(colours.canvas, 1));
  painter.setBrush(colours.text);
  painter.drawRoundedRect(
      QRectF(position_of(head_.step()) - 2.5, track.top() - 2, 5, track.height() + 4.5), 2.5, 2.5);
}

void Timeline::paint_titles(QPainter& painter) const {
  painter.setFont(theme().font(0.82, QFont::Medium));
  const QFontMetricsF metrics(painter.font());
  const double baseline = height() - theme().scaled(17);
  double room_ends = width() - kTimelineInset;
  if (idle_distances_ > 0) {
    const auto all = static_cast<double>(run_->trace().work.distances());
    const QString share = QString::number(100 * static_cast<double>(idle_distances_) / all, 'f', 0);
    const double room = std::max(room_ends - edge_before(finds_.back().step) - theme().scaled(50),
                                 std::min(0.42 * width(), 160 * theme().type_scale()));
    for (const QString& text : {tr("%1% of the distances come after the last match").arg(share),
                                tr("%1% after the last match").arg(share)}) {
      if (metrics.horizontalAdvance(text) > room) continue;
      room_ends -= metrics.horizontalAdvance(text);
      painter.setPen(theme().colours().muted);
      painter.drawText(QPointF(room_ends, baseline), text);
      break;
    }
  }
  painter.setPen(theme().colours().text);
  std::size_t cells = 0;
  for (const Span& span : spans_) {
    const bool probes = head_.events()[span.begin].kind == EventKind::kProbe;
    const QString title = run_->trace().config.walks() ? title_of(span.phase)
                          : probes                     ? tr("%1 cell").arg(to_qt(ordinal(++cells)))
                                                       : tr("Scan");
    const double left = edge_before(span.begin);
    if (left + metrics.horizontalAdvance(title) + 5 < std::min(edge_before(span.end), room_ends))
      painter.drawText(QPointF(left, baseline), title);
  }
}

void Timeline::mousePressEvent(QMouseEvent* event) {
  mouseMoveEvent(event);
}

void Timeline::mouseMoveEvent(QMouseEvent* event) {
  const double share = (event->position().x() - kTimelineInset) / (width() - 2 * kTimelineInset);
  const auto steps = static_cast<double>(head_.last_step() + 1);
  head_.go_to(static_cast<std::size_t>(std::clamp(share, 0.0, 1.0) * steps));
}

}  // namespace joinscope
