#include "ui/render/chart_view.hpp"

#include <QMouseEvent>
#include <QPainter>
#include <algorithm>
#include <utility>

#include "ui/render/chart_plot.hpp"
#include "ui/render/chart_text.hpp"
#include "ui/render/drawing.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

constexpr double kPointerReach = 14;

bool is_chart_key(const QKeyEvent& event) {
  constexpr std::array kKeys{Qt::Key_Left, Qt::Key_Right,  Qt::Key_Up,
                             Qt::Key_Down, Qt::Key_Return, Qt::Key_Enter};
  return std::ranges::find(kKeys, event.key()) != kKeys.end();
}

/// A bar answers anywhere in its row or column, so that a low one can be hit; but markers go first.
double distance_to_bar(QPointF place, const QRectF& bar, bool upright) {
  if (bar.contains(place)) return kPointerReach / 2;
  const bool in_line = upright ? place.x() >= bar.left() && place.x() <= bar.right()
                               : place.y() >= bar.top() && place.y() <= bar.bottom();
  return in_line ? kPointerReach - 1 / QLineF(place, bar.center()).length() : kPointerReach;
}

}  // namespace

ChartView::ChartView(QWidget* parent) : QWidget(parent) {
  setMouseTracking(true);
  setFocusPolicy(Qt::TabFocus);
  setAttribute(Qt::WA_OpaquePaintEvent);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  connect(&theme(), &Theme::changed, this, &ChartView::invalidate);
}

void ChartView::set_chart(Chart chart) {
  // The card stays with its point while others arrive.
  const bool stays = spot_ && spot_->series < chart.series.size() &&
                     chart.series[spot_->series].name == chart_.series[spot_->series].name &&
                     spot_->point < chart.series[spot_->series].points.size();
  if (!stays) spot_.reset();
  chart_ = std::move(chart);
  // A series that stands alone has no legend to bring it back.
  QSet<QString> names;
  for (const ChartSeries& series : chart_.series) {
    if (!series.points.empty() && !series.name.isEmpty()) names.insert(series.name);
  }
  if (names.size() == 1) hidden_.subtract(names);
  invalidate();
}

void ChartView::set_compact(bool compact) {
  compact_ = compact;
  setFocusPolicy(compact ? Qt::NoFocus : Qt::TabFocus);
  invalidate();
}

void ChartView::set_stale(bool stale) {
  if (std::exchange(stale_, stale) != stale) update();
}

void ChartView::set_play_head(std::optional<double> x) {
  if (std::exchange(play_head_, x) != x) update();
}

QSize ChartView::sizeHint() const {
  return {theme().scaled(420), theme().scaled(compact_ ? 130 : 260)};
}

QSize ChartView::minimumSizeHint() const {
  return {180, compact_ ? 80 : 130};
}

void ChartView::invalidate() {
  layout_.reset();
  frame_ = {};
  update();
}

const ChartLayout& ChartView::chart_layout() const {
  if (!layout_ || layout_->size != size()) {
    layout_ = lay_out_chart(chart_, size(), compact_, hidden_);
  }
  return *layout_;
}

QPointF ChartView::place_of(std::size_t series, std::size_t point) const {
  const ChartSeries& owner = chart_.series.at(series);
  const ChartPoint& one = owner.points.at(point);
  return owner.mark == Mark::kBars ? chart_layout().bar(one).center() : chart_layout().pixel(one);
}

QImage ChartView::picture(double pixel_ratio) const {
  QImage image(size() * pixel_ratio, QImage::Format_RGB32);
  image.setDevicePixelRatio(pixel_ratio);
  image.fill(theme().colours().canvas);
  QPainter painter(&image);
  paint_chart(painter, chart_, chart_layout());
  painter.end();
  return image;
}

void ChartView::paintEvent(QPaintEvent* /*event*/) {
  const Colours& colours = theme().colours();
  QPainter painter(this);
  if (is_recording(painter)) {
    painter.fillRect(rect(), colours.canvas);
    paint_chart(painter, chart_, chart_layout());
  } else {
    if (frame_.size() != size() * devicePixelRatioF()) frame_ = picture(devicePixelRatioF());
    painter.drawImage(0, 0, frame_);
  }
  if (chart_.empty()) return;
  const ChartLayout& layout = chart_layout();
  if (play_head_) {
    QRectF ahead = layout.plot;
    ahead.setLeft(layout.x.pixel(*play_head_));
    painter.fillRect(ahead, with_alpha(colours.canvas, 0.6));
    painter.save();
    painter.setClipRect(ahead);
    painter.setRenderHint(QPainter::Antialiasing);
    for (const ChartRule& rule : chart_.rules) paint_chart_rule(painter, rule, layout);
    painter.restore();
    painter.fillRect(QRectF(ahead.left() - 1, ahead.top(), 2, ahead.height()), colours.accent);
  }
  if (stale_) painter.fillRect(rect(), with_alpha(colours.canvas, 0.6));
  if (hasFocus()) {
    painter.setPen(colours.accent);
    painter.drawRect(rect().adjusted(0, 0, -1, -1));
  }
  if (!spot_) return;
  painter.setRenderHint(QPainter::Antialiasing);
  const ChartSeries& series = chart_.series[spot_->series];
  paint_chart_tip(painter, chart_, layout, series, series.points[spot_->point]);
}

bool ChartView::can_point_at(const ChartSeries& series) const {
  return series.hoverable && !series.name.isEmpty() && !series.points.empty() &&
         series.mark != Mark::kBand && chart_layout().shows(series);
}

std::optional<ChartView::Spot> ChartView::spot_at(QPointF place) const {
  const ChartLayout& layout = chart_layout();
  if (!layout.plot.adjusted(-6, -6, 6, 6).contains(place)) return std::nullopt;
  std::optional<Spot> best;
  double nearest = kPointerReach - 1e-6;
  for (std::size_t s = 0; s < chart_.series.size(); ++s) {
    const ChartSeries& series = chart_.series[s];
    if (!can_point_at(series)) continue;
    for (std::size_t p = 0; p < series.points.size(); ++p) {
      const ChartPoint& point = series.points[p];
      if (!layout.shows(point)) continue;
      const double distance =
          series.mark == Mark::kBars
              ? distance_to_bar(place, layout.bar(point), chart_.y.categories.isEmpty())
              : QLineF(place, layout.pixel(point)).length();
      if (distance > nearest) continue;
      nearest = distance;
      best = {s, p};
    }
  }
  return best;
}

const LegendEntry* ChartView::legend_at(QPointF place) const {
  for (const LegendEntry& entry : chart_layout().legend) {
    if (entry.place.contains(place)) return &entry;
  }
  return nullptr;
}

bool ChartView::grabs_rule(QPointF place) const {
  const ChartLayout& layout = chart_layout();
  const double depth = place.y() - layout.plot.top();
  const double reach = depth < theme().scaled(18) ? theme().scaled(45) : 5;  // its label is a grip
  return depth >= 0 && std::ranges::any_of(chart_.rules, [&](const ChartRule& rule) {
           return rule.draggable && std::abs(layout.x.pixel(rule.value) - place.x()) <= reach;
         });
}

void ChartView::point_at(std::optional<Spot> spot) {
  if (std::exchange(spot_, spot) == spot) return;
  if (spot && hasFocus()) {
    const ChartSeries& series = chart_.series[spot->series];
    setAccessibleDescription(tip_of(chart_, series, series.points[spot->point]));
  }
  update();
}

void ChartView::activate() {
  if (!spot_ || stale_) return;
  if (const auto id = chart_.series[spot_->series].points[spot_->point].id) emit point_clicked(*id);
}

void ChartView::mousePressEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton || chart_.empty()) return;
  if (const LegendEntry* entry = legend_at(event->position())) {
    const QString& name = chart_.series[entry->series].name;
    if (!hidden_.remove(name)) hidden_.insert(name);
    invalidate();
  } else if (play_head_) {
    emit scrubbed(chart_layout().x.value(event->position().x()));
  } else {
    dragging_rule_ = grabs_rule(event->position());
    point_at(dragging_rule_ ? std::nullopt : spot_at(event->position()));
    activate();
  }
}

void ChartView::mouseMoveEvent(QMouseEvent* event) {
  const QPointF place = event->position();
  const double x = chart_layout().x.value(place.x());
  if (dragging_rule_) return emit rule_dragged(x, false);
  if (play_head_ && event->buttons().testFlag(Qt::LeftButton)) {
    point_at(std::nullopt);
    return emit scrubbed(x);
  }
  const bool grabs = grabs_rule(place);
  point_at(grabs ? std::nullopt : spot_at(place));
  const bool clickable = legend_at(place) != nullptr ||
                         (spot_ && chart_.series[spot_->series].points[spot_->point].id);
  setCursor(grabs ? Qt::SplitHCursor : (clickable ? Qt::PointingHandCursor : Qt::ArrowCursor));
}

void ChartView::mouseReleaseEvent(QMouseEvent* event) {
  if (!std::exchange(dragging_rule_, false)) return;
  emit rule_dragged(chart_layout().x.value(event->position().x()), true);
}

void ChartView::step_series(int by) {
  const std::size_t count = chart_.series.size();
  std::size_t series = spot_ ? spot_->series : count - 1;
  for (std::size_t tried = 0; tried < count; ++tried) {
    series = (series + count + by) % count;
    if (!can_point_at(chart_.series[series])) continue;
    const std::size_t last = chart_.series[series].points.size() - 1;
    return point_at(Spot{series, spot_ ? std::min(spot_->point, last) : 0});
  }
}

void ChartView::step_point(int by) {
  if (!spot_) return step_series(1);
  const std::size_t count = chart_.series[spot_->series].points.size();
  point_at(Spot{spot_->series, (spot_->point + count + by) % count});
}

void ChartView::keyPressEvent(QKeyEvent* event) {
  if (!is_chart_key(*event)) return QWidget::keyPressEvent(event);
  const int key = event->key();
  if (key == Qt::Key_Left || key == Qt::Key_Right) return step_point(key == Qt::Key_Left ? -1 : 1);
  if (key == Qt::Key_Up || key == Qt::Key_Down) return step_series(key == Qt::Key_Up ? -1 : 1);
  activate();
}

bool ChartView::event(QEvent* event) {
  const QEvent::Type type = event->type();
  if (type == QEvent::ShortcutOverride && is_chart_key(*static_cast<QKeyEvent*>(event))) {
    event->accept();
    return true;
  }
  if (type == QEvent::Leave || type == QEvent::FocusOut) point_at(std::nullopt);
  return QWidget::event(event);
}

}  // namespace joinscope
