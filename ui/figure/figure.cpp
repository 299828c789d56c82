#include "ui/figure/figure.hpp"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "core/support/error.hpp"
#include "ui/render/chart_plot.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/map_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/state/app_state.hpp"
#include "ui/widgets/recall_guard.hpp"
#include "ui/widgets/trace_view.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr int kFigureMargin = 10;
constexpr int kPanelGap = 12;

/// Paragraphs, one under the other.
class TextStack {
 public:
  void add(const QString& text, const QFont& font, const QColor& colour) {
    if (!text.isEmpty()) parts_.push_back({text, font, colour});
  }

  [[nodiscard]] int height(int width) const {
    int total = 0;
    for (const Part& part : parts_) total += part.height(width);
    return total;
  }

  void paint(QPainter& painter, QPoint corner, int width) const {
    for (const Part& part : parts_) {
      painter.setFont(part.font);
      painter.setPen(part.colour);
      painter.drawText(QRect(corner, QSize(width, part.height(width))), Qt::TextWordWrap,
                       part.text);
      corner.ry() += part.height(width);
    }
  }

 private:
  struct Part {
    QString text;
    QFont font;
    QColor colour;

    [[nodiscard]] int height(int width) const {
      return QFontMetrics(font).boundingRect({0, 0, width, 0}, Qt::TextWordWrap, text).height() + 3;
    }
  };

  std::vector<Part> parts_;
};

/// With the step, unless that is the last.
QString replay_line(const QWidget& view) {
  const auto& replay = dynamic_cast<const TraceView&>(view);
  const std::size_t steps = replay.run()->trace().events.size();
  QString line = method_line(*replay.run(), shows_brought(view));
  if (steps == 0 || replay.step() >= steps - 1) return line;
  return tr("%1 · shown at step %2 of %3")
      .arg(line, format_count(replay.step()), format_count(steps - 1));
}

/// Replays side by side are A and B, as their legend has it.
TextStack panel_heading(const QWidget& view, std::size_t place) {
  const Colours& colours = theme().colours();
  TextStack heading;
  heading.add(run_shown_by(view)
                  ? QChar('A' + static_cast<int>(place)) + QString(" · ") + replay_line(view)
                  : view.accessibleName(),
              theme().font(0.95, QFont::DemiBold), colours.text);
  heading.add(without_hints(view.whatsThis()), theme().font(0.85), colours.muted);
  return heading;
}

void check_is_current(const QWidget& view) {
  const auto* chart = qobject_cast<const ChartView*>(&view);
  if (chart == nullptr || (!chart->stale() && !chart->chart().empty())) return;
  throw Error((chart->stale() ? tr("the chart '%1' is out of date") : tr("the chart '%1' is empty"))
                  .arg(view.accessibleName())
                  .toStdString());
}

/// The height that suits a view of this width.
int natural_height(const QWidget& view, int width) {
  if (qobject_cast<const MapView*>(&view) != nullptr)
    return std::min(width * 5 / 6, theme().scaled(420));
  if (qobject_cast<const ChartView*>(&view) != nullptr)
    return std::min(width * 2 / 3, theme().scaled(320));
  return std::min(width, view.width()) * view.height() / view.width();
}

Drawing draw_view(QWidget& view, QSize size, double pixel_ratio) {
  if (auto* map = qobject_cast<MapView*>(&view))
    return MapView::Pose(*map, size, std::max(pixel_ratio, 2.0)).draw();
  if (const auto* chart = qobject_cast<const ChartView*>(&view)) {
    const ChartLayout layout =
        lay_out_chart(chart->chart(), size, false, chart->chart_layout().hidden);
    return record(size, [&](QPainter& painter) { paint_chart(painter, chart->chart(), layout); });
  }
  return record(view.size(), [&](QPainter& painter) { view.render(&painter); });
}

void paint_view(QPainter& painter, QWidget& view, const QRect& place, double pixel_ratio) {
  const Drawing drawing = draw_view(view, place.size(), pixel_ratio);
  const QSize size = drawing.size;
  const double scale = std::min({1.0, static_cast<double>(place.width()) / size.width(),
                                 static_cast<double>(place.height()) / size.height()});
  painter.save();
  painter.setClipRect(place);
  painter.translate(place.left() + (place.width() - size.width() * scale) / 2, place.top());
  painter.scale(scale, scale);
  paint_drawing(painter, drawing);
  painter.restore();
}

/// Where the height is free, as many as stay wide enough. Else those that make each nearest to 4:3.
int columns_for(int views, int width, std::optional<int> height) {
  if (!height) return std::clamp(width / theme().scaled(340), 1, views);
  const auto misfit = [&](int columns) {
    const int rows = (views + columns - 1) / columns;
    return std::abs(std::log(0.75 * width / columns * rows / std::max(*height, 1))) +
           0.2 * (rows * columns - views);
  };
  int best = 1;
  for (int columns = 2; columns <= views; ++columns) {
    if (misfit(columns) < misfit(best)) best = columns;
  }
  return best;
}

}  // namespace

FigureWords words_for(const AppState& state, const QWidgetList& views) {
  if (views.isEmpty()) return {};
  const QWidget& first = *views.first();
  // A lesson has data of its own.
  const bool own_data = state.workspace() != Workspace::kLearn;
  FigureWords words{views.size() == 1 ? first.accessibleName() : QString()};
  QStringList facts{own_data ? state.title() : QString()};
  // A chart with a play head is of the runs beside it.
  const auto* chart = qobject_cast<const ChartView*>(&first);
  const QWidgetList replays =
      chart != nullptr && chart->play_head() ? main_views(*first.window()) : views;
  if (const QueryRunPtr run = replays.isEmpty() ? nullptr : run_shown_by(*replays.first())) {
    facts << query_line(*run);
    for (const QWidget* view : replays) {
      if (views.size() == 1 && run_shown_by(*view))
        facts << (view == &first ? replay_line(*view)
                                 : method_line(*run_shown_by(*view), shows_brought(*view)));
    }
    if (views.size() > 1) words.title = tr("One query, side by side");
  }
  facts.removeAll(QString());
  if (words.title.isEmpty() && !facts.isEmpty()) words.title = facts.takeFirst();
  words.caption = facts.join(" · ");
  if (views.size() == 1 && !first.whatsThis().isEmpty())
    words.caption = (words.caption + '\n' + without_hints(first.whatsThis())).trimmed();
  const QString parting = shown_text(*first.window(), tr("Where they part"));
  if (!parting.isEmpty()) words.caption += '\n' + parting;
  // Experiments run methods of their own, and say themselves which miss the target.
  if (own_data && state.workspace() != Workspace::kAnalyse && state.under_target())
    words.warning = warning_text(state);
  return words;
}

Sheet draw_figure(const QWidgetList& views, const FigureWords& words, const FigureSize& size) {
  if (views.isEmpty()) throw Error("this workspace shows no map or chart to make a figure of");
  const Colours& colours = theme().colours();
  TextStack head;
  head.add(words.title, theme().font(1.1, QFont::DemiBold), colours.text);
  head.add(words.caption, theme().font(0.88), colours.muted);
  head.add(words.warning, theme().font(0.88, QFont::Medium), colours.danger);
  const MapFooter footer = joint_footer(views);
  const int width = size.width - 2 * kFigureMargin;
  const int top = kFigureMargin + head.height(width);
  const int around = top + footer.height(size.width) + kFigureMargin / 2;

  const auto count = static_cast<int>(views.size());
  const std::optional<int> room = size.height ? std::optional(*size.height - around) : std::nullopt;
  const int columns = columns_for(count, width, room);
  const int rows = (count + columns - 1) / columns;
  const int across = (width - kPanelGap * (columns - 1)) / columns;
  std::vector<TextStack> headings;
  int heading = 0;
  int natural = 0;
  for (const QWidget* view : views) {
    check_is_current(*view);
    headings.push_back(count > 1 ? panel_heading(*view, headings.size()) : TextStack());
    heading = std::max(heading, headings.back().height(across));
    natural = std::max(natural, natural_height(*view, across));
  }
  const int down = room ? (*room - kPanelGap * (rows - 1)) / rows : heading + natural;
  if (room && down - heading < 70)
    throw Error("the figure's words leave its picture no room: choose a greater height, or none");

  const QSize whole(size.width,
                    size.height.value_or(around + rows * (down + kPanelGap) - kPanelGap));
  const auto paint = [&](QPainter& painter) {
    painter.fillRect(QRect({}, whole), colours.canvas);
    head.paint(painter, {kFigureMargin, kFigureMargin}, width);
    for (int i = 0; i < count; ++i) {
      const QPoint corner(kFigureMargin + i % columns * (across + kPanelGap),
                          top + i / columns * (down + kPanelGap));
      // The last takes what is left of its row.
      const int own = i + 1 == count ? kFigureMargin + width - corner.x() : across;
      headings[i].paint(painter, corner, own);
      paint_view(painter, *views[i], {corner + QPoint(0, heading), QSize(own, down - heading)},
                 size.pixel_ratio);
    }
    footer.paint(painter, whole - QSize(0, kFigureMargin / 2));
  };
  return {record(whole, paint), words.title, size};
}

}  // namespace joinscope
