#include "ui/sets/set_diagram.hpp"

#include <QHelpEvent>
#include <QPainter>
#include <QToolTip>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

using ArrowKind = DiagramArrow::Kind;

QColor arrow_colour(ArrowKind kind) {
  const Colours& colours = theme().colours();
  if (kind == ArrowKind::kNoMap) return colours.muted;
  return kind == ArrowKind::kStored ? colours.accent : colours.warning;
}

void paint_arrow(QPainter& painter, QLineF line, ArrowKind kind, double coverage) {
  QPen pen(arrow_colour(kind), kind == ArrowKind::kNoMap ? 1 : 1.5 + 2 * coverage);
  pen.setCapStyle(Qt::FlatCap);
  if (kind == ArrowKind::kPlanned) pen.setDashPattern({3, 1.5});
  if (kind == ArrowKind::kNoMap) {
    pen.setDashPattern({2, 4});
  } else {
    const double size = 7 + 1.5 * pen.widthF();
    const QPointF along = (line.p2() - line.p1()) / line.length() * size;
    const QPointF across(-along.y() / 2, along.x() / 2);
    painter.setPen(Qt::NoPen);
    painter.setBrush(pen.color());
    painter.drawPolygon(
        QPolygonF{{line.p2(), line.p2() - along + across, line.p2() - along - across}});
    line.setP2(line.p2() - along);
  }
  painter.setPen(pen);
  painter.drawLine(line);
}

/// Where `line`, which starts in `box`, comes out of it.
QPointF exit_from(const QRectF& box, const QLineF& line) {
  const auto reach = [](double from, double step, double low, double high) {
    return step == 0 ? 1 : ((step > 0 ? high : low) - from) / step;
  };
  return line.pointAt(std::clamp(std::min(reach(line.x1(), line.dx(), box.left(), box.right()),
                                          reach(line.y1(), line.dy(), box.top(), box.bottom())),
                                 0.0, 0.45));
}

bool same_two_sets(SetPair a, SetPair b) {
  return a == b || a == b.swapped();
}

}  // namespace

SetDiagram::SetDiagram() {
  setAccessibleName(tr("Sets and maps diagram"));
  setMouseTracking(true);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  connect(&theme(), &Theme::changed, this, qOverload<>(&QWidget::update));
}

void SetDiagram::set_diagram(Diagram diagram) {
  diagram_ = std::move(diagram);
  update();
}

QSize SetDiagram::minimumSizeHint() const {
  return {theme().scaled(420), theme().scaled(220)};
}

QRectF SetDiagram::stage() const {
  return QRectF(rect()).adjusted(10, 10, -10, -theme().scaled(30));
}

QRectF SetDiagram::card(SetId set) const {
  const auto count = static_cast<double>(diagram_.sets.size());
  const QSizeF size(theme().scaled(count > 6 ? 120 : 160), theme().scaled(count > 6 ? 46 : 64));
  // In a circle, the first on the right; stretched so that the outermost touch the stage's sides.
  const auto on_circle = [&](double place) {
    const double angle = 2 * std::numbers::pi * (place - (count > 2 ? 0.5 : 0)) / count;
    return count > 2 ? QPointF(std::sin(-angle), std::cos(angle)) : QPointF(std::cos(angle), 0);
  };
  QPolygonF circle;
  for (std::size_t i = 0; i < diagram_.sets.size(); ++i)
    circle << on_circle(static_cast<double>(i));
  const QRectF bounds = circle.boundingRect();
  const QPointF from_centre = circle[static_cast<qsizetype>(set)] - bounds.center();
  const double width = std::min<double>(stage().width() - 40, theme().scaled(820)) - size.width();
  const double height =
      std::min<double>(stage().height() - 32, theme().scaled(480)) - size.height();
  QRectF box({}, size);
  box.moveCenter(stage().center() +
                 QPointF(from_centre.x() * width / std::max(bounds.width(), 0.1),
                         from_centre.y() * height / std::max(bounds.height(), 0.1)));
  return box;
}

/// Arrows between the same two sets run side by side. A set's map to itself has no line.
QLineF SetDiagram::line_of(std::size_t arrow) const {
  const SetPair pair = diagram_.arrows[arrow].pair;
  double lanes = 0;
  double lane = 0;
  for (std::size_t other = 0; other < diagram_.arrows.size(); ++other) {
    if (!same_two_sets(diagram_.arrows[other].pair, pair)) continue;
    ++lanes;
    if (other < arrow) ++lane;
  }
  const QRectF from = card(pair.queries).adjusted(-4, -4, 4, 4);
  const QRectF to = card(pair.data).adjusted(-4, -4, 4, 4);
  const double aside = (lane - (lanes - 1) / 2) * theme().scaled(23);
  if (pair.queries == pair.data) {
    const QPointF place(from.center().x(), from.bottom() + (4 + lane * theme().scaled(22)));
    return {place, place};
  }
  QLineF line(from.center(), to.center());
  const QLineF normal = line.normalVector().unitVector();
  line.translate(QPointF(normal.dx(), normal.dy()) * (pair.queries < pair.data ? aside : -aside));
  return {exit_from(from, line), exit_from(to, {line.p2(), line.p1()})};
}

QRectF SetDiagram::label_box(std::size_t arrow) const {
  const QFontMetricsF metrics(theme().font(0.9));
  const auto sized = [&](std::size_t which) {
    return QRectF(0, 0, metrics.horizontalAdvance(diagram_.arrows[which].label) + 14,
                  metrics.height() + 4);
  };
  // Each label takes the first place along its line that the earlier ones have left free.
  std::vector<QRectF> taken;
  for (std::size_t i = 0; i <= arrow; ++i) {
    QRectF box = sized(i);
    const QLineF line = line_of(i);
    for (const double along : {0.5, 0.3, 0.7, 0.15, 0.85, 0.5}) {
      box.moveCenter(line.pointAt(along));
      if (std::ranges::none_of(taken, [&](const QRectF& other) { return other.intersects(box); })) {
        break;
      }
    }
    taken.push_back(box);
  }
  return taken.back();
}

std::optional<std::size_t> SetDiagram::arrow_at(QPointF place) const {
  for (std::size_t arrow = 0; arrow < diagram_.arrows.size(); ++arrow) {
    if (label_box(arrow).contains(place)) return arrow;
  }
  return std::nullopt;
}

void SetDiagram::paint_card(QPainter& painter, SetId set) const {
  const Colours& colours = theme().colours();
  QStringList roles;
  if (set == diagram_.joined.queries) roles << tr("asks");
  if (set == diagram_.joined.data) roles << tr("answers");
  const QRectF box = card(set);
  painter.setPen(roles.isEmpty() ? QPen(colours.border, 1.2) : QPen(colours.accent, 1.8));
  painter.setBrush(roles.isEmpty() ? colours.window : mix(colours.canvas, colours.accent, 0.08));
  painter.drawRoundedRect(box, 8, 8);

  const bool roomy = box.height() > theme().scaled(50) && !roles.isEmpty();
  const double pitch = theme().scaled(17);
  QRectF line(box.left() + 8, box.center().y() - pitch * (roomy ? 1.5 : 1), box.width() - 16,
              pitch);
  const auto write = [&](const QString& text, const QFont& font, const QColor& colour) {
    painter.setFont(font);
    painter.setPen(colour);
    painter.drawText(line, Qt::AlignCenter | Qt::TextSingleLine | Qt::TextDontClip,
                     QFontMetricsF(font).elidedText(text, Qt::ElideRight, line.width()));
    line.translate(0, pitch);
  };
  write(diagram_.sets[set].name, theme().font(1, QFont::DemiBold), colours.text);
  write(diagram_.sets[set].detail, theme().font(0.9), colours.muted);
  if (roomy) write(roles.join(tr(" and ")), theme().font(0.9), colours.accent);
}

void SetDiagram::paint_label(QPainter& painter, std::size_t arrow) const {
  const DiagramArrow& shown = diagram_.arrows[arrow];
  if (shown.label.isEmpty()) return;
  const QRectF box = label_box(arrow);
  const bool plain = shown.kind == ArrowKind::kNoMap;
  painter.setPen(plain ? theme().colours().border : arrow_colour(shown.kind));
  painter.setBrush(theme().colours().canvas);
  painter.drawRoundedRect(box, box.height() / 2, box.height() / 2);
  painter.setFont(theme().font(0.9));
  painter.setPen(plain ? theme().colours().muted : theme().colours().text);
  painter.drawText(box, Qt::AlignCenter | Qt::TextSingleLine, shown.label);
}

void SetDiagram::paint_legend(QPainter& painter) const {
  painter.setFont(theme().font(0.9));
  const double middle = height() - theme().scaled(15);
  double left = 14;
  const auto write = [&](const QString& text) {
    const double length = painter.fontMetrics().horizontalAdvance(text);
    painter.setPen(theme().colours().muted);
    painter.drawText(QRectF(left, middle - 15, length + 2, 30), Qt::AlignVCenter, text);
    left += length + 18;
  };
  for (const auto& [kind, text] : {std::pair(ArrowKind::kStored, tr("Stored NN-Map")),
                                   std::pair(ArrowKind::kPlanned, tr("Planned NN-Map")),
                                   std::pair(ArrowKind::kNoMap, tr("None of its own"))}) {
    paint_arrow(painter, {left, middle, left + 30, middle}, kind, 0.2);
    left += 36;
    write(text);
  }
  write(tr("Click a label to join that pair"));
}

void SetDiagram::paintEvent(QPaintEvent* /*event*/) {
  const Colours& colours = theme().colours();
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(colours.border);
  painter.setBrush(colours.canvas);
  painter.drawRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6);
  if (!diagram_.union_title.isEmpty()) {
    painter.setPen(QPen(colours.border, 1.5));
    painter.setBrush(mix(colours.canvas, colours.muted, 0.05));
    painter.drawRoundedRect(stage(), 14, 14);
    painter.setFont(theme().font(0.9));
    painter.setPen(colours.muted);
    painter.drawText(stage().adjusted(12, 6, 0, 0), Qt::AlignTop, diagram_.union_title);
  }
  for (std::size_t i = 0; i < diagram_.arrows.size(); ++i) {
    const DiagramArrow& arrow = diagram_.arrows[i];
    if (!line_of(i).isNull()) paint_arrow(painter, line_of(i), arrow.kind, arrow.coverage);
  }
  for (SetId set = 0; set < diagram_.sets.size(); ++set) paint_card(painter, set);
  for (std::size_t i = 0; i < diagram_.arrows.size(); ++i) paint_label(painter, i);
  paint_legend(painter);
}

bool SetDiagram::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip) return QWidget::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  const auto arrow = arrow_at(help->pos());
  QToolTip::showText(help->globalPos(),
                     arrow ? plain_tooltip(diagram_.arrows[*arrow].tip) : QString(), this);
  return true;
}

void SetDiagram::mouseMoveEvent(QMouseEvent* event) {
  setCursor(arrow_at(event->position()) ? Qt::PointingHandCursor : Qt::ArrowCursor);
}

void SetDiagram::mouseReleaseEvent(QMouseEvent* event) {
  const auto arrow = arrow_at(event->position());
  if (arrow && event->button() == Qt::LeftButton) emit pair_clicked(diagram_.arrows[*arrow].pair);
}

}  // namespace joinscope
