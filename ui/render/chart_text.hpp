#pragma once

#include "ui/render/chart_layout.hpp"

class QPainter;

/// A chart's words, painted over its plot by Qt so that they look like the rest of the window.
namespace joinscope {

/// Ticks, titles, the legend and the points' labels.
void paint_chart_text(QPainter& painter, const Chart& chart, const ChartLayout& layout);

void paint_chart_rule(QPainter& painter, const ChartRule& rule, const ChartLayout& layout);

/// Circles the point, and puts a card with its tip beside it.
void paint_chart_tip(QPainter& painter, const Chart& chart, const ChartLayout& layout,
                     const ChartSeries& series, const ChartPoint& point);

/// The point's tip, or else its series and values.
QString tip_of(const Chart& chart, const ChartSeries& series, const ChartPoint& point);

}  // namespace joinscope
