#include "ui/render/chart_plot.hpp"

#include <vtkAxis.h>
#include <vtkBrush.h>
#include <vtkChartXY.h>
#include <vtkDoubleArray.h>
#include <vtkNew.h>
#include <vtkPen.h>
#include <vtkPlotArea.h>
#include <vtkTable.h>

#include <QPainter>
#include <array>
#include <cmath>
#include <map>

#include "ui/render/chart_text.hpp"
#include "ui/render/stage.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

using AreaSlices = std::vector<std::array<double, 3>>;

vtkColor4ub to_vtk_colour(const QColor& colour) {
  return {static_cast<uchar>(colour.red()), static_cast<uchar>(colour.green()),
          static_cast<uchar>(colour.blue()), static_cast<uchar>(colour.alpha())};
}

constexpr double kTickLength = 3;

QColor axis_colour() {
  return mix(theme().colours().border, theme().colours().muted, 0.3);
}

/// A vtkChartXY whose values are pixels, so that it and the layout cannot disagree on a place.
class PlotFrame {
 public:
  PlotFrame(const Chart& chart, const ChartLayout& layout, double ratio)
      : height_(layout.size.height()), ratio_(ratio) {
    const auto device = [ratio](double pixels) { return qRound(pixels * ratio); };
    const QRectF& plot = layout.plot;
    chart_->SetAutoAxes(false);
    chart_->SetRenderEmpty(true);
    chart_->SetLayoutStrategy(vtkChart::AXES_TO_RECT);
    chart_->SetSize(vtkRectf(static_cast<float>(device(plot.left())),
                             static_cast<float>(device(height_ - plot.bottom())),
                             static_cast<float>(device(plot.width())),
                             static_cast<float>(device(plot.height()))));
    chart_->GetAxis(vtkAxis::TOP)->SetVisible(false);
    chart_->GetAxis(vtkAxis::RIGHT)->SetVisible(false);
    set_axis(vtkAxis::BOTTOM, layout.x, chart.x.categories.isEmpty());
    set_axis(vtkAxis::LEFT, layout.y, chart.y.categories.isEmpty());
    chart_->GetAxis(vtkAxis::LEFT)->SetAxisVisible(chart.y.ticked);
  }

  [[nodiscard]] vtkChartXY* item() const { return chart_; }

  /// Fills between the two heights of each slice {x, one y, the other y} and those of the next.
  void add_area(const AreaSlices& slices, const QColor& colour) {
    if (slices.size() < 2) return;
    vtkNew<vtkTable> table;
    vtkNew<vtkPlotArea> area;
    constexpr std::array kColumns{"x", "from", "to"};
    for (std::size_t column = 0; column < kColumns.size(); ++column) {
      vtkNew<vtkDoubleArray> values;
      values->SetName(kColumns.at(column));
      for (const auto& slice : slices) {
        values->InsertNextValue(column == 0 ? slice[0] : height_ - slice.at(column));
      }
      table->AddColumn(values);
    }
    area->SetInputData(table);
    for (int column = 0; column < 3; ++column) area->SetInputArray(column, kColumns.at(column));
    area->GetBrush()->SetColor(to_vtk_colour(colour));
    area->GetPen()->SetLineType(vtkPen::NO_PEN);
    chart_->AddPlot(area);
  }

 private:
  void set_axis(int side, const ChartScale& scale, bool gridded) {
    const auto place = [&](double pixel) {
      return side == vtkAxis::LEFT ? height_ - pixel : pixel;
    };
    vtkAxis& axis = *chart_->GetAxis(side);
    axis.SetBehavior(vtkAxis::FIXED);
    axis.SetRange(place(scale.low_pixel), place(scale.high_pixel));
    vtkNew<vtkDoubleArray> ticks;
    for (const ChartTick& tick : scale.ticks)
      ticks->InsertNextValue(place(scale.pixel(tick.value)));
    axis.SetCustomTickPositions(ticks);
    axis.SetTitleVisible(false);
    axis.SetLabelsVisible(false);
    axis.SetTickLength(static_cast<float>(kTickLength * ratio_));
    axis.SetGridVisible(gridded);
    axis.GetPen()->SetColor(to_vtk_colour(axis_colour()));
    axis.GetGridPen()->SetColor(to_vtk_colour(theme().colours().grid));
  }

  vtkNew<vtkChartXY> chart_;
  double height_;
  double ratio_;
};

/// The same grid, axes and areas as shapes of a sketch.
class SketchedFrame {
 public:
  SketchedFrame(Sketch& sketch, const Chart& chart, const ChartLayout& layout) : sketch_(sketch) {
    const QRectF& plot = layout.plot;
    const QColor& grid = theme().colours().grid;
    for (const ChartTick& tick : layout.x.ticks) {
      const QPointF foot(layout.x.pixel(tick.value), plot.bottom());
      if (chart.x.categories.isEmpty()) sketch.line(foot, {foot.x(), plot.top()}, 1, grid);
      sketch.line(foot, foot + QPointF(0, kTickLength), 1, axis_colour());
    }
    for (const ChartTick& tick : layout.y.ticks) {
      const QPointF foot(plot.left(), layout.y.pixel(tick.value));
      if (chart.y.categories.isEmpty()) sketch.line(foot, {plot.right(), foot.y()}, 1, grid);
      sketch.line(foot, foot - QPointF(kTickLength, 0), 1, axis_colour());
    }
    sketch.line(plot.bottomLeft(), plot.bottomRight(), 1, axis_colour());
    if (chart.y.ticked) sketch.line(plot.bottomLeft(), plot.topLeft(), 1, axis_colour());
  }

  /// Where the area has no height it is cut, so that each bar is a shape of its own.
  void add_area(const AreaSlices& slices, const QColor& colour) {
    QPolygonF outline;
    for (const auto& [x, from, to] : slices) {
      outline.append({x, from});
      if (from != to) {
        outline.prepend({x, to});
      } else if (outline.size() > 1) {
        if (outline.boundingRect().height() > 0) sketch_.fill(outline, colour);
        outline = {{x, from}};
      }
    }
    sketch_.fill(outline, colour);
  }

 private:
  Sketch& sketch_;
};

AreaSlices band_slices(const ChartSeries& series, const ChartLayout& layout) {
  AreaSlices slices;
  for (const ChartPoint& point : series.points) {
    const QRectF reach = layout.bar(point);
    if (layout.shows(point))
      slices.push_back({layout.x.pixel(point.x), reach.bottom(), reach.top()});
  }
  return slices;
}

/// One area for each colour, which has no height between its bars.
void add_bars(auto& frame, const ChartSeries& series, const ChartLayout& layout) {
  std::map<QRgb, AreaSlices> areas;
  for (const ChartPoint& point : series.points) {
    if (!layout.shows(point)) continue;
    QRectF bar = layout.bar(point);
    if (bar.height() > 0 && bar.height() < 1.5) bar.setTop(bar.bottom() - 1.5);  // few is not none
    // A gap of a pixel sets neighbours apart.
    const double left = std::round(bar.left());
    const double right = std::round(bar.right()) - (bar.width() > 4 ? 1 : 0);
    AreaSlices& slices = areas[(point.fill.isValid() ? point.fill : series.style.colour).rgba()];
    slices.insert(slices.end(), {{left, bar.bottom(), bar.bottom()},
                                 {left, bar.bottom(), bar.top()},
                                 {right, bar.bottom(), bar.top()},
                                 {right, bar.bottom(), bar.bottom()}});
  }
  for (const auto& [colour, slices] : areas) frame.add_area(slices, QColor::fromRgba(colour));
}

void sketch_error_bars(Sketch& sketch, const ChartPoint& point, const ChartLayout& layout,
                       const QColor& colour) {
  const QPointF at = layout.pixel(point);
  if (point.x_extent) {
    sketch.line({layout.x.pixel(point.x_extent->low), at.y()},
                {layout.x.pixel(point.x_extent->high), at.y()}, 1, colour);
  }
  if (point.y_extent) {
    sketch.line({at.x(), layout.y.pixel(point.y_extent->low)},
                {at.x(), layout.y.pixel(point.y_extent->high)}, 1, colour);
  }
}

QPolygonF staircase(const QPolygonF& points) {
  QPolygonF stairs;
  for (const QPointF& point : points) {
    if (!stairs.isEmpty()) stairs << QPointF(point.x(), stairs.last().y());
    stairs << point;
  }
  return stairs;
}

void sketch_series(Sketch& sketch, const ChartSeries& series, const ChartLayout& layout) {
  const QColor& colour = series.style.colour;
  const double width = series.line_width * theme().type_scale();
  QPolygonF line;
  for (const ChartPoint& point : series.points) {
    if (!layout.shows(point)) continue;
    line << layout.pixel(point);
    sketch_error_bars(sketch, point, layout, with_alpha(colour, colour.alphaF() * 0.5));
  }
  if (series.mark == Mark::kSegments) {
    for (qsizetype i = 1; i < line.size(); i += 2) {
      sketch.line(line[i - 1], line[i], width, colour, series.dashed);
    }
  } else if (series.mark != Mark::kPoints) {
    sketch.polyline(series.stepped ? staircase(line) : line, width, colour, series.dashed);
  }
  if (series.mark != Mark::kLine && series.mark != Mark::kPoints) return;
  for (const QPointF& at : line) {
    sketch.marker(at, series.marker_size * theme().type_scale(), series.style);
  }
}

void add_series(auto& frame, Sketch& sketch, const Chart& chart, const ChartLayout& layout) {
  for (const ChartSeries& series : chart.series) {
    if (!layout.shows(series)) continue;
    if (series.mark == Mark::kBand)
      frame.add_area(band_slices(series, layout), series.style.colour);
    if (series.mark == Mark::kBars) add_bars(frame, series, layout);
  }
  for (const ChartSeries& series : chart.series) {
    if (layout.shows(series) && series.mark != Mark::kBand && series.mark != Mark::kBars)
      sketch_series(sketch, series, layout);
  }
}

}  // namespace

QImage render_plot(const Chart& chart, const ChartLayout& layout, double pixel_ratio) {
  Sketch sketch(layout.size, pixel_ratio, theme().colours().canvas);
  PlotFrame frame(chart, layout, pixel_ratio);
  add_series(frame, sketch, chart, layout);
  return render_scene(sketch, frame.item());
}

void paint_chart(QPainter& painter, const Chart& chart, const ChartLayout& layout) {
  painter.setRenderHint(QPainter::Antialiasing);
  if (chart.empty()) {
    painter.setFont(theme().font());
    painter.setPen(theme().colours().muted);
    painter.drawText(QRect({}, layout.size).adjusted(24, 0, -24, 0),
                     Qt::AlignCenter | Qt::TextWordWrap, chart.empty_text);
    return;
  }
  if (stage_serves(painter)) {
    painter.drawImage(0, 0, render_plot(chart, layout, painter.device()->devicePixelRatio()));
  } else {
    Sketch sketch(layout.size, painter);
    SketchedFrame frame(sketch, chart, layout);
    add_series(frame, sketch, chart, layout);
  }
  paint_chart_text(painter, chart, layout);
  for (const ChartRule& rule : chart.rules) paint_chart_rule(painter, rule, layout);
}

}  // namespace joinscope
