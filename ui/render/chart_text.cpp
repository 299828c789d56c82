#include "ui/render/chart_text.hpp"

#include <QCoreApplication>
#include <QPainter>
#include <algorithm>

#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

QRectF text_box(const QPainter& painter, const QString& text) {
  return {{}, QFontMetricsF(painter.font()).size(0, text) + QSizeF(2, 0)};
}

void paint_ticks(QPainter& painter, const ChartLayout& layout) {
  double taken = -1;
  for (const ChartTick& tick : layout.x.ticks) {
    QRectF box = text_box(painter, tick.text);
    box.moveTopLeft(
        {std::min(layout.x.pixel(tick.value) - box.width() / 2, layout.size.width() - box.width()),
         layout.plot.bottom() + 5});
    if (box.left() < taken) continue;
    painter.drawText(box, Qt::AlignCenter, tick.text);
    taken = box.right() + 3;
  }
  for (const ChartTick& tick : layout.y.ticks) {
    QRectF box = text_box(painter, tick.text);
    box.moveTopRight({layout.plot.left() - 6, layout.y.pixel(tick.value) - box.height() / 2});
    painter.drawText(box, Qt::AlignRight, tick.text);
  }
}

void paint_titles(QPainter& painter, const Chart& chart, const ChartLayout& layout) {
  const QFontMetricsF metrics(painter.font());
  const double line = metrics.height();
  if (layout.compact) {
    const QString title = QCoreApplication::translate("Chart", "%1 against %2")
                              .arg(chart.y.title, chart.x.title.toLower());
    painter.drawText(QRectF(4, 2, layout.size.width(), line + 3), Qt::AlignVCenter, title);
    return;
  }
  const auto paint_title = [&](const ChartAxis& axis, double middle, double top, double room) {
    const QString noted = QCoreApplication::translate("Chart", "%1 (log)").arg(axis.title);
    const bool note = axis.log && metrics.horizontalAdvance(noted) <= room;
    const QString text = metrics.elidedText(note ? noted : axis.title, Qt::ElideRight, room);
    const double width = metrics.horizontalAdvance(text) + 2;
    const double left = std::clamp(middle - width / 2, 0.0, std::max(room - width, 0.0));
    painter.drawText(QRectF(left, top, width, line), Qt::AlignCenter, text);
  };
  const QSizeF size = layout.size;
  paint_title(chart.x, layout.plot.center().x(), size.height() - line - 3, size.width());
  painter.save();
  painter.translate(0, size.height());
  painter.rotate(-90);
  paint_title(chart.y, size.height() - layout.plot.center().y(), 2,
              size.height() - (layout.legend.empty() ? 0 : layout.legend.back().place.bottom()));
  painter.restore();
}

void paint_legend_entry(QPainter& painter, const ChartSeries& series, const QRectF& place) {
  const double scale = theme().type_scale();
  const QPointF key(place.left() + 8 * scale, place.center().y());
  const QPointF half(8 * scale, 0);
  if (series.mark == Mark::kBars || series.mark == Mark::kBand || series.mark == Mark::kKey) {
    paint_marker(painter, key, 11 * scale, {series.style.colour, Marker::kSquare});
  } else if (series.mark != Mark::kPoints) {
    painter.setPen(QPen(series.style.colour, std::min(series.line_width, 6.0) * scale,
                        series.dashed ? Qt::DotLine : Qt::SolidLine, Qt::FlatCap));
    painter.drawLine(key - half, key + half);
  }
  if (series.mark == Mark::kLine || series.mark == Mark::kPoints) {
    paint_marker(painter, key, std::clamp(series.marker_size, 8.0, 12.0) * scale, series.style);
  }
  painter.setPen(theme().colours().text);
  painter.drawText(place.adjusted(20 * scale, 0, 0, 0), Qt::AlignVCenter, series.name);
}

/// Places for a label, the best first.
std::vector<QRectF> label_places(QRectF box, const ChartSeries& series, const ChartPoint& point,
                                 const ChartLayout& layout) {
  const QPointF half(box.width() / 2, box.height() / 2);
  const auto around = [&](QPointF centre) { return box.translated(centre - half); };
  if (series.mark == Mark::kBars) {
    const QRectF bar = layout.bar(point);
    if (point.fill.isValid()) return {around(bar.center())};
    if (layout.y.range.low < layout.y.range.high) {
      return {around({bar.center().x(), bar.top() - half.y()})};
    }
    return {around({bar.right() + half.x() + 4, bar.center().y()})};
  }
  const QPointF at = layout.pixel(point);
  const QPointF reach = half + QPointF(1, 1) * series.marker_size * theme().type_scale() / 2;
  return {around(at - QPointF(0, reach.y())), around(at + QPointF(0, reach.y())),
          around(at + QPointF(reach.x() + 1, 0)), around(at - QPointF(reach.x() + 1, 0)),
          around(at - QPointF(0, reach.y() + 7))};
}

/// A label that would cover another label or a marker is left out.
void paint_labels(QPainter& painter, const Chart& chart, const ChartLayout& layout) {
  std::vector<QRectF> taken;
  for (const ChartSeries& series : chart.series) {
    const bool marks = series.mark == Mark::kLine || series.mark == Mark::kPoints;
    if (!marks || !series.hoverable || !layout.shows(series)) continue;
    const QPointF half = QPointF(0.4, 0.4) * series.marker_size;
    for (const ChartPoint& point : series.points) {
      if (layout.shows(point))
        taken.emplace_back(layout.pixel(point) - half, layout.pixel(point) + half);
    }
  }
  const QRectF room = layout.plot.adjusted(0, -8, 10, 0);
  const Colours& colours = theme().colours();
  for (const ChartSeries& series : chart.series) {
    if (!layout.shows(series)) continue;
    const bool tinted = series.mark != Mark::kBars;
    painter.setPen(tinted ? mix(series.style.colour, colours.text, 0.35) : colours.text);
    for (const ChartPoint& point : series.points) {
      if (point.label.isEmpty() || !layout.shows(point)) continue;
      for (const QRectF& box :
           label_places(text_box(painter, point.label), series, point, layout)) {
        const auto covers = [&](const QRectF& other) { return other.intersects(box); };
        if (!room.contains(box) || std::ranges::any_of(taken, covers)) continue;
        painter.drawText(box, Qt::AlignCenter, point.label);
        taken.push_back(box);
        break;
      }
    }
  }
}

QString axis_reading(const ChartAxis& axis, double value) {
  if (!axis.categories.isEmpty()) return axis.categories.value(qRound(value));
  return axis.title + ": " + format_value(value, axis.unit, 4);
}

}  // namespace

void paint_chart_text(QPainter& painter, const Chart& chart, const ChartLayout& layout) {
  painter.setFont(chart_font());
  painter.setPen(theme().colours().muted);
  paint_ticks(painter, layout);
  paint_titles(painter, chart, layout);
  for (const LegendEntry& entry : layout.legend) {
    const ChartSeries& series = chart.series[entry.series];
    painter.setOpacity(layout.shows(series) ? 1 : 0.35);
    paint_legend_entry(painter, series, entry.place);
  }
  painter.setOpacity(1);
  const bool table = !chart.x.categories.isEmpty() && !chart.y.categories.isEmpty();
  painter.setFont(table ? theme().font(1.15, QFont::DemiBold) : theme().font(0.8));
  paint_labels(painter, chart, layout);
}

void paint_chart_rule(QPainter& painter, const ChartRule& rule, const ChartLayout& layout) {
  const QRectF& plot = layout.plot;
  const bool upright = rule.orientation == Qt::Vertical;
  const double at = (upright ? layout.x : layout.y).pixel(rule.value);
  const QColor colour = rule.colour.isValid() ? rule.colour : theme().colours().muted;
  painter.setPen(
      QPen(colour, rule.draggable ? 2 : 1.2, rule.draggable ? Qt::SolidLine : Qt::DashLine));
  painter.drawLine(upright ? QLineF(at, plot.top(), at, plot.bottom())
                           : QLineF(plot.left(), at, plot.right(), at));
  if (rule.label.isEmpty()) return;
  painter.setFont(chart_font());
  const QString text = rule.draggable ? "‹  " + rule.label + "  ›" : rule.label;
  QRectF box = text_box(painter, text).adjusted(-4, -1, 4, 1);
  if (upright) {
    rule.draggable ? box.moveTopLeft({at - box.width() / 2, plot.top()})
                   : box.moveBottomLeft({at + 2, plot.bottom() - 1});
  } else {
    box.moveBottomRight({plot.right(), at - 1});
  }
  box.moveLeft(std::max(std::min(box.left(), plot.right() - box.width()), plot.left()));
  if (box.top() < plot.top()) box.moveTop(at + 2);
  painter.setPen(Qt::NoPen);
  painter.setBrush(rule.draggable ? colour : with_alpha(theme().colours().canvas, 0.8));
  painter.drawRoundedRect(box, 4, 4);
  painter.setPen(rule.draggable ? theme().colours().canvas : colour);
  painter.drawText(box, Qt::AlignCenter, text);
}

QString tip_of(const Chart& chart, const ChartSeries& series, const ChartPoint& point) {
  if (!point.tip.isEmpty()) return point.tip;
  return series.name + '\n' + axis_reading(chart.x, point.x) + '\n' +
         axis_reading(chart.y, point.y);
}

void paint_chart_tip(QPainter& painter, const Chart& chart, const ChartLayout& layout,
                     const ChartSeries& series, const ChartPoint& point) {
  const Colours& colours = theme().colours();
  const double radius = series.marker_size * theme().type_scale() / 2 + 3;
  QRectF spot(layout.pixel(point) - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius));
  painter.setPen(QPen(colours.text, 1.5));
  painter.setBrush(Qt::NoBrush);
  if (series.mark == Mark::kBars) {
    spot = layout.bar(point);
    painter.drawRect(spot);
  } else {
    painter.drawEllipse(spot);
  }

  const QString tip = tip_of(chart, series, point);
  const QString heading = tip.section('\n', 0, 0);
  const QString body = tip.section('\n', 1);
  const QFont bold = theme().font(0.88, QFont::DemiBold);
  const QSizeF top = QFontMetricsF(bold).size(0, heading);
  const QSizeF rest = body.isEmpty() ? QSizeF() : QFontMetricsF(chart_font()).size(0, body);
  QRectF card(spot.topRight() + QPointF(8, 8),
              QSizeF(std::max(top.width(), rest.width()) + 18, top.height() + rest.height() + 12));
  if (card.right() > layout.size.width() - 2) card.moveRight(spot.left() - 8);
  card.moveLeft(std::max(card.left(), 1.0));
  card.moveTop(std::max(std::min(card.top(), layout.size.height() - card.height() - 2), 1.0));
  painter.setPen(colours.border);
  painter.setBrush(with_alpha(colours.window, 0.96));
  painter.drawRoundedRect(card, 5, 5);
  painter.setPen(colours.text);
  painter.setFont(bold);
  painter.drawText(card.adjusted(8, 6, 0, 0), Qt::AlignLeft, heading);
  painter.setFont(chart_font());
  painter.drawText(card.adjusted(8, 6 + top.height(), 0, 0), Qt::AlignLeft, body);
}

}  // namespace joinscope
