#include "ui/figure/views.hpp"

#include <QLabel>
#include <QRegularExpression>
#include <algorithm>
#include <tuple>

#include "core/support/error.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/outcome.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/trace_view.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

int area_of(const QWidget* view) {
  return view->width() * view->height();
}

QWidgetList in_reading_order(QWidgetList views) {
  std::ranges::stable_sort(views, {}, [](const QWidget* view) {
    // Neighbours' headings may differ by a line.
    const QPoint corner = view->mapTo(view->window(), QPoint());
    return std::tuple(corner.y() / 120, corner.x());
  });
  return views;
}

/// A chart with one series leaves its name to the window round it.
std::vector<MapKey> unlisted_series(const ChartView& view) {
  if (!view.chart_layout().legend.empty()) return {};
  const Chart& chart = view.chart();
  for (const ChartSeries& series : chart.series) {
    if (series.name.isEmpty() || series.points.empty() || series.name == chart.y.title) continue;
    const bool area = series.mark == Mark::kBars || series.mark == Mark::kBand;
    return {{series.name, {series.style.colour, area ? Marker::kSquare : series.style.marker}}};
  }
  return {};
}

}  // namespace

QWidgetList shown_views(const QWidget& root) {
  QWidgetList views = root.findChildren<QWidget*>();
  views.removeIf([&](const QWidget* widget) {
    return !widget->isVisible() || widget->window()->isModal() ||
           widget->accessibleName().isEmpty() || widget->width() < 180 || widget->height() < 80;
  });
  std::ranges::stable_sort(views, std::greater{}, area_of);
  return views;
}

QWidgetList main_views(const QWidget& root) {
  QWidgetList maps;
  QWidgetList charts;
  const QWidgetList all = shown_views(root);
  for (QWidget* view : all) {
    if (qobject_cast<MapView*>(view) != nullptr &&
        (maps.isEmpty() || 5 * area_of(view) > 4 * area_of(maps.first())))
      maps << view;
    const auto* chart = qobject_cast<ChartView*>(view);
    if (chart != nullptr && !chart->chart().empty()) charts << view;
  }
  const bool charts_lead =
      maps.isEmpty() || (!charts.isEmpty() && area_of(charts.first()) > area_of(maps.first()));
  return in_reading_order(charts_lead ? charts : maps);
}

QWidgetList views_named(const QWidget& root, const QString& name) {
  QWidgetList partly;
  QStringList names;
  for (QWidget* view : shown_views(root)) {
    names << view->accessibleName();
    if (names.last().compare(name, Qt::CaseInsensitive) == 0) return {view};
    if (names.last().contains(name, Qt::CaseInsensitive)) partly << view;
  }
  if (!partly.isEmpty()) return in_reading_order(partly);
  throw UsageError(tr("no view is called '%1'; this workspace shows: %2")
                       .arg(name, names.join("; "))
                       .toStdString());
}

QueryRunPtr run_shown_by(const QWidget& view) {
  const auto* replay = dynamic_cast<const TraceView*>(&view);
  return replay != nullptr ? replay->run() : nullptr;
}

QString question_phrase(const Question& question) {
  return question.is_nearest()
             ? tr("top %1").arg(question.k())
             : tr("threshold %1").arg(format_value(question.threshold(), Unit::kPlain, 6));
}

QString query_line(const QueryRun& run) {
  return row_title(run.inputs.workload, {Side::kQuery, run.trace().query}) + " · " +
         question_phrase(run.trace().question);
}

QString method_line(const QueryRun& run, bool brought) {
  const Trace& trace = run.trace();
  return tr("%1: %2").arg(brought ? tr("Brought trace") : title_of(trace.config, trace.question),
                          outcome_of(run));
}

QString shown_text(const QWidget& root, const QString& name) {
  for (const QLabel* label : root.findChildren<QLabel*>()) {
    if (label->isVisible() && label->accessibleName() == name) return label->text();
  }
  return {};
}

QString without_hints(QString text) {
  static const QRegularExpression kHint(R"((^|(?<=[.·])\s+)(Click|Drag|Hover|Press) [^.]*\.?)");
  return text.remove(kHint).trimmed();
}

MapFooter joint_footer(const QWidgetList& views) {
  MapFooter joint;
  QStringList notes;
  for (const QWidget* view : views) {
    MapFooter own;
    if (const auto* map = qobject_cast<const MapView*>(view)) own = map->footer();
    if (const auto* chart = qobject_cast<const ChartView*>(view))
      own.legend = unlisted_series(*chart);
    for (const MapKey& key : own.legend) {
      if (std::ranges::count(joint.legend, key.text, &MapKey::text) == 0)
        joint.legend.push_back(key);
    }
    own.note = without_hints(own.note);
    if (!own.note.isEmpty() && !notes.contains(own.note)) notes << own.note;
  }
  joint.note = notes.join('\n');
  return joint;
}

}  // namespace joinscope
