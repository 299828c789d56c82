#include "ui/render/map_painting.hpp"

#include <QFontMetricsF>
#include <algorithm>

#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

constexpr double kSmallType = 0.9;
constexpr int kFooterPadding = 10;

/// Where each entry begins, flowing from the top left; the last point is where the note begins.
std::vector<QPointF> flow_legend(const std::vector<MapKey>& legend, int width) {
  const QFontMetricsF metrics(theme().font(kSmallType));
  const double line = metrics.height() + 4;
  std::vector<QPointF> places;
  QPointF next(kFooterPadding, 5);
  for (const MapKey& entry : legend) {
    const double marker = entry.style.colour.isValid() ? theme().scaled(16) : 0;
    const double length = marker + metrics.horizontalAdvance(entry.text);
    // An entry without a marker is a heading, and starts a line.
    if (next.x() > kFooterPadding && (marker == 0 || next.x() + length > width - kFooterPadding)) {
      next = {kFooterPadding, next.y() + line};
    }
    places.push_back(next);
    next.rx() += length + theme().scaled(12);
  }
  places.emplace_back(kFooterPadding, next.y() + (legend.empty() ? 0 : line));
  return places;
}

QRect note_box(const QString& note, int top, int width) {
  if (note.isEmpty()) return {0, top, 0, 0};
  return QFontMetrics(theme().font(kSmallType))
      .boundingRect({kFooterPadding, top, width - 2 * kFooterPadding, 1000}, Qt::TextWordWrap,
                    note);
}

}  // namespace

void sketch_layer(Sketch& sketch, const MapLayer& layer, const Camera& camera, QSize view) {
  const double scale = theme().type_scale();
  const auto pixel = [&](QPointF world) { return camera.to_pixel(world, view); };
  for (const MapShape& shape : layer.shapes) {
    if (shape.outline.isEmpty()) continue;
    QPolygonF outline;
    for (const QPointF corner : shape.outline) outline << pixel(corner);
    outline << QPointF(outline.first());
    if (shape.fill.isValid()) sketch.fill(outline, shape.fill);
    if (shape.stroke.isValid()) {
      sketch.polyline(outline, shape.width * scale, shape.stroke, shape.dashed);
    }
  }
  for (const MapLine& line : layer.lines) {
    sketch.line(pixel(line.from), pixel(line.to), line.width * scale, line.colour, line.dashed);
  }
  for (const MapMark& mark : layer.marks) {
    if (mark.rim) {
      const double rim = mark.style.marker == Marker::kStar ? 7 : 3;
      sketch.marker(pixel(mark.at), (mark.size + rim) * scale,
                    {theme().colours().canvas, mark.style.marker});
    }
    sketch.marker(pixel(mark.at), mark.size * scale, mark.style);
  }
}

void paint_labels(QPainter& painter, const std::vector<MapLabel>& labels, const Camera& camera,
                  QSize view, std::vector<QRectF>& taken) {
  painter.setFont(theme().font(0.85, QFont::Medium));
  const QFontMetricsF metrics(painter.font());
  for (const MapLabel& label : labels) {
    QRectF box(0, 0, metrics.horizontalAdvance(label.text) + 8, metrics.height() + 2);
    box.moveCenter(camera.to_pixel(label.at, view) + label.offset * theme().type_scale());
    const auto covers = [&](const QRectF& other) { return other.intersects(box); };
    if (!QRectF(QPointF(), view).contains(box) || std::ranges::any_of(taken, covers)) continue;
    taken.push_back(box);
    painter.setPen(Qt::NoPen);
    painter.setBrush(with_alpha(theme().colours().canvas, 0.85));
    if (label.plate) painter.drawRoundedRect(box, 4, 4);
    painter.setPen(label.colour);
    painter.drawText(box, Qt::AlignCenter, label.text);
  }
}

int MapFooter::height(int width) const {
  if (legend.empty() && note.isEmpty()) return 0;
  const QRect box = note_box(note, qRound(flow_legend(legend, width).back().y()), width);
  return box.top() + box.height() + 4;
}

void MapFooter::paint(QPainter& painter, QSize view) const {
  const Colours& colours = theme().colours();
  const int tall = height(view.width());
  painter.save();
  painter.translate(0, view.height() - tall);
  painter.fillRect(0, 0, view.width(), tall, colours.canvas);
  painter.setFont(theme().font(kSmallType));
  const QFontMetricsF metrics(painter.font());
  const std::vector<QPointF> places = flow_legend(legend, view.width());
  for (std::size_t i = 0; i < legend.size(); ++i) {
    QPointF at = places[i];
    const bool marked = legend[i].style.colour.isValid();
    if (marked) {
      paint_marker(painter, at + QPointF(theme().scaled(6), metrics.height() / 2),
                   theme().scaled(legend[i].style.marker == Marker::kStar ? 14 : 10),
                   legend[i].style);
      at.rx() += theme().scaled(16);
    }
    painter.setPen(marked ? colours.text : colours.muted);
    painter.drawText(at + QPointF(0, metrics.ascent()), legend[i].text);
  }
  painter.setPen(colours.muted);
  painter.drawText(note_box(note, qRound(places.back().y()), view.width()).adjusted(0, 0, 2, 0),
                   Qt::TextWordWrap, note);
  painter.restore();
}

void paint_hover_card(QPainter& painter, const HoverCard& card, QPointF point, QSize view) {
  constexpr double kPadding = 8;
  const Colours& colours = theme().colours();
  const QFont bold = theme().font(0.95, QFont::DemiBold);
  const QFontMetricsF metrics(bold);
  QStringList lines = QStringList(card.title) + card.lines;
  double text_width = 0;
  for (QString& line : lines) {
    line = metrics.elidedText(line.simplified(), Qt::ElideRight, theme().scaled(260));
    text_width = std::max(text_width, metrics.horizontalAdvance(line));
  }
  const double picture = card.picture.isNull() ? 0 : theme().scaled(56);
  const double indent = kPadding + (picture > 0 ? picture + kPadding : 0);
  const double text_height = metrics.height() * static_cast<double>(lines.size());
  QRectF box(point + QPointF(14, 14),
             QSizeF(indent + text_width + kPadding, std::max(picture, text_height) + 2 * kPadding));
  if (box.right() > view.width()) box.moveLeft(std::max(0.0, point.x() - 14 - box.width()));
  if (box.bottom() > view.height()) box.moveTop(std::max(0.0, point.y() - 14 - box.height()));

  paint_marker(painter, point, theme().scaled(17), {colours.text, Marker::kRing});
  painter.setPen(colours.border);
  painter.setBrush(colours.window);
  painter.drawRoundedRect(box, 6, 6);
  const QSizeF fitted = QSizeF(card.picture.size()).scaled(picture, picture, Qt::KeepAspectRatio);
  painter.drawImage(QRectF(box.topLeft() + QPointF(kPadding, kPadding), fitted), card.picture);
  QPointF pen = box.topLeft() + QPointF(indent, kPadding + metrics.ascent());
  for (qsizetype i = 0; i < lines.size(); ++i) {
    painter.setFont(i == 0 ? bold : theme().font(0.95));
    painter.setPen(i == 0 ? colours.text : colours.muted);
    painter.drawText(pen, lines[i]);
    pen.ry() += metrics.height();
  }
}

void paint_overview(QPainter& painter, const QImage& overview, const QRectF& place,
                    const QRectF& seen) {
  const Colours& colours = theme().colours();
  painter.drawImage(place, overview);
  painter.setPen(colours.border);
  painter.setBrush(Qt::NoBrush);
  painter.drawRect(place.adjusted(-0.5, -0.5, 0.5, 0.5));
  painter.setPen(colours.accent);
  painter.setBrush(with_alpha(colours.accent, 0.1));
  painter.drawRect(seen.translated(place.topLeft()).adjusted(-1, -1, 1, 1) & place);
}

}  // namespace joinscope
