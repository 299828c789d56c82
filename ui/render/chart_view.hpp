#pragma once

#include <QImage>
#include <QWidget>
#include <optional>

#include "ui/render/chart_layout.hpp"

namespace joinscope {

/// Shows a Chart. Hovering tells a point's values, and a click on the legend hides a series. With
/// the focus, Left and Right go through a series, Up and Down to another, and Enter clicks.
class ChartView : public QWidget {
  Q_OBJECT

 public:
  explicit ChartView(QWidget* parent = nullptr);

  [[nodiscard]] const Chart& chart() const { return chart_; }
  /// Cheap: the drawing waits until it is seen.
  void set_chart(Chart chart);
  /// For a strip about 130 pixels high. It takes no focus, which leaves the arrows to the window.
  void set_compact(bool compact);
  /// Fades the picture, for numbers that are out of date; its points cannot be clicked.
  void set_stale(bool stale);
  [[nodiscard]] bool stale() const { return stale_; }
  [[nodiscard]] const std::optional<double>& play_head() const { return play_head_; }
  /// A line at this x, with what lies beyond it faded. Moving it draws nothing anew. While there is
  /// one, pressing or dragging in the plot emits scrubbed().
  void set_play_head(std::optional<double> x);

  /// Where a point is in this widget; for a bar, its middle.
  [[nodiscard]] QPointF place_of(std::size_t series, std::size_t point) const;
  [[nodiscard]] const ChartLayout& chart_layout() const;
  /// The chart alone, without the pointer's card.
  [[nodiscard]] QImage picture(double pixel_ratio) const;

  [[nodiscard]] QSize sizeHint() const override;
  [[nodiscard]] QSize minimumSizeHint() const override;

 signals:
  /// With the point's id.
  void point_clicked(std::size_t id);
  void scrubbed(double x);
  /// While a rule is dragged, and once more with `released`. The owner moves it.
  void rule_dragged(double value, bool released);

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  struct Spot {
    std::size_t series = 0;
    std::size_t point = 0;
    bool operator==(const Spot&) const = default;
  };

  void invalidate();
  [[nodiscard]] bool can_point_at(const ChartSeries& series) const;
  [[nodiscard]] std::optional<Spot> spot_at(QPointF place) const;
  [[nodiscard]] const LegendEntry* legend_at(QPointF place) const;
  [[nodiscard]] bool grabs_rule(QPointF place) const;
  void point_at(std::optional<Spot> spot);
  void step_series(int by);
  void step_point(int by);
  void activate();

  Chart chart_;
  bool compact_ = false;
  bool stale_ = false;
  QSet<QString> hidden_;
  std::optional<double> play_head_;
  std::optional<Spot> spot_;
  bool dragging_rule_ = false;
  mutable std::optional<ChartLayout> layout_;
  QImage frame_;
};

}  // namespace joinscope
