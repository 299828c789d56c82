#include "ui/widgets/timeline.hpp"

#include <QMouseEvent>
#include <QPainter>
#include <algorithm>
#include <array>

#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {
namespace {

constexpr double kTimelineInset = 5;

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

}  // namespace

QString title_of(Phase phase) {
  constexpr std::array kTitles{"Seed", "Descent", "Greedy", "Decide", "Expansion", "Remember"};
  return kTitles.at(static_cast<std::size_t>(phase));
}

Timeline::Timeline(PlayHead& head) : head_(head) {
  name_control(this, tr("Timeline"), tr("Drag to scrub. Each tick is a match."));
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
  matches_.clear();
  const auto events = head_.events();
  for (std::size_t step = 0; step < events.size(); ++step) {
    if (spans_.empty() || spans_.back().phase != events[step].phase ||
        events[step].kind == EventKind::kProbe) {
      spans_.push_back({events[step].phase, step, step});
    }
    spans_.back().end = step + 1;
    if (events[step].kind == (run_->trace().is_nearest() ? EventKind::kKeep : EventKind::kMatch))
      matches_.push_back(step);
  }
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
  painter.setFont(theme().font(0.85, QFont::Medium));
  const QRectF track = QRectF(rect()).adjusted(kTimelineInset, 4, -kTimelineInset, -4);
  if (spans_.empty()) {
    painter.fillRect(track, colours.grid);
    return;
  }
  const auto events = head_.events();
  const double half_step = (position_of(1) - position_of(0)) / 2;
  const double now = position_of(head_.step());
  for (const Span& span : spans_) {
    QRectF part = track;
    part.setLeft(position_of(span.begin) - half_step);
    part.setRight(std::max(part.left() + 1, position_of(span.end) - half_step - 1));
    painter.fillRect(part, mix(colours.canvas, colour_of(span.phase), 0.16));
    painter.fillRect(part & QRectF(0, 0, now + half_step, height()),
                     mix(colours.canvas, colour_of(span.phase), 0.4));
    const QString title = run_->trace().config.walks() ? title_of(span.phase)
                          : events[span.begin].kind == EventKind::kProbe
                              ? tr("Cell %1").arg(events[span.begin].cell)
                              : tr("Scan");
    if (painter.fontMetrics().horizontalAdvance(title) + 6 < part.width()) {
      painter.setPen(colours.text);
      painter.drawText(part.adjusted(0, 0, 0, -2), Qt::AlignCenter, title);
    }
  }
  double last_tick = -1;
  for (const std::size_t step : matches_) {
    if (position_of(step) < last_tick + 1) continue;
    last_tick = position_of(step);
    painter.fillRect(QRectF(last_tick - 0.75, track.bottom() - 4, 1.5, 4),
                     theme().style(Role::kMatch).colour);
  }
  painter.setPen(QPen(colours.canvas, 1));
  painter.setBrush(colours.text);
  painter.drawRoundedRect(QRectF(now - 2, 0.5, 4, height() - 1), 2, 2);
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
