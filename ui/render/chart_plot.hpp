#pragma once

#include <QImage>

#include "ui/render/chart_layout.hpp"

namespace joinscope {

/// The plot without any text, drawn by VTK: a vtkChartXY with the grid, the axes, bars and bands,
/// and over it lines and markers as the map draws them, antialiased.
QImage render_plot(const Chart& chart, const ChartLayout& layout, double pixel_ratio);

/// The whole chart, with its words and rules, on a ground that is already there.
void paint_chart(QPainter& painter, const Chart& chart, const ChartLayout& layout);

}  // namespace joinscope
