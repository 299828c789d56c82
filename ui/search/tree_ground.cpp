// What lies under a search tree: its axes, its bands and the line of its question.

#include <QFontMetricsF>
#include <algorithm>
#include <cmath>

#include "core/api/finds.hpp"
#include "ui/render/theme.hpp"
#include "ui/search/tree_rules.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

/// The longest that fits is used.
QStringList band_titles(const TreeColumn& column, bool layered, const Trace& trace) {
  switch (column.part) {
    case TreePart::kHops:
      if (!layered) return {};
      if (column.layer == 0) return {tr("Base layer"), tr("Base")};
      return {tr("Layer %1").arg(column.layer), tr("L%1").arg(column.layer)};
    case TreePart::kProbed:
      return {tr("Probed")};
    case TreePart::kNotProbed:
      return {tr("Not probed, and holding a miss"), tr("Not probed")};
    case TreePart::kScan:
      return trace.config.exact() ? QStringList() : QStringList(tr("Exact check"));
    case TreePart::kUnreachable:
      return {tr("No way there")};
    case TreePart::kByPartner:
      return {tr("Found from the other side"), tr("Other side")};
  }
  return {};
}

/// As many as the longest of these needs, so that they line up.
int decimals_of(const std::vector<double>& ticks) {
  int decimals = 0;
  for (const double tick : ticks) {
    while (decimals < 9 && QString::number(tick, 'f', decimals).toDouble() != tick) ++decimals;
  }
  return decimals;
}

class GroundPainter {
 public:
  explicit GroundPainter(const TreePlot& plot)
      : plot_(plot),
        trace_(plot.run.trace()),
        seen_(plot.seen),
        unit_(plot.pixel * theme().type_scale()) {}

  MapLayer paint(std::size_t step, std::optional<double> dragged) {
    add_bands();
    // Labels give way to earlier ones, and the ticks matter least.
    add_rules(step, dragged);
    add_titles();
    add_distance_ticks();
    add_column_ticks();
    return std::move(layer_);
  }

 private:
  // The plane's y points up, so a QRectF's top is the lower edge.
  [[nodiscard]] double floor() const { return seen_.top(); }
  [[nodiscard]] double ceiling() const { return seen_.bottom(); }
  [[nodiscard]] bool shows(double y) const { return y >= floor() && y <= ceiling(); }

  void fill(const QRectF& area, const QColor& colour) {
    if (const QRectF part = area & seen_; !part.isEmpty())
      layer_.shapes.push_back({QPolygonF(part).first(4), {}, colour});
  }
  void rule(double y, const QColor& colour, double width, bool dashed = false) {
    layer_.lines.push_back({{seen_.left(), y}, {seen_.right(), y}, colour, width, dashed});
  }
  /// `side` is 1 for text that starts at `at`, and -1 for text that ends there.
  void write(QPointF at, const QString& text, const QColor& colour, double side, double down,
             bool plate = false) {
    layer_.labels.push_back({at, text, colour, {side * label_width(text) / 2, down}, plate});
  }

  void add_bands() {
    const auto& columns = plot_.tree.columns;
    const bool layered = !columns.empty() && columns.front().layer > 0;
    for (auto first = columns.begin(); first != columns.end();) {
      const auto end = std::find_if(first, columns.end(), [&](const TreeColumn& column) {
        return column.part != first->part || column.layer != first->layer;
      });
      const double left = std::max(first->left * plot_.size.width(), seen_.left());
      const double right = std::min(std::prev(end)->right * plot_.size.width(), seen_.right());
      if (left < right) add_band(*first, left, right, band_titles(*first, layered, trace_));
      first = end;
    }
  }

  void add_band(const TreeColumn& first, double left, double right, const QStringList& titles) {
    const bool lost = first.part == TreePart::kNotProbed || first.part == TreePart::kUnreachable;
    const QColor colour = lost ? theme().style(Role::kMissed).colour : colours_.muted;
    const double shade = first.layer > 0 ? 0.035 + 0.03 * (first.layer % 2) : lost ? 0.06 : 0;
    if (shade > 0)
      fill({left, floor(), right - left, seen_.height()}, with_alpha(colours_.muted, shade));
    if (titles.isEmpty()) return;
    const double y = ceiling() + 2 * unit_;
    layer_.lines.push_back(
        {{left + 2 * unit_, y}, {right - 2 * unit_, y}, mix(colours_.canvas, colour, 0.55), 2});
    const auto fitting = std::ranges::find_if(
        titles, [&](const QString& title) { return label_width(title) * unit_ < right - left; });
    write({(left + right) / 2, y}, fitting == titles.end() ? titles.last() : *fitting, colour, 0,
          -10);
  }

  /// The line, with a tag on the axis by which it is dragged.
  void add_limit(double distance, const QString& value, const QColor& colour) {
    const double y = plot_.height_of(distance);
    if (!shows(y)) return;
    rule(y, colour, 1.5);
    const double width = std::min(label_width(value) + 14, kTreeMargins.left() - 6);
    const auto at = [&](double left, double up) {
      return QPointF(seen_.left() - left * unit_, y + up * unit_);
    };
    const QPolygonF tag({at(-1, 0), at(6, 9), at(width + 1, 9), at(width + 3, 7), at(width + 3, -7),
                         at(width + 1, -9), at(6, -9)});
    layer_.shapes.push_back({tag, colour, colour});
    layer_.marks.push_back({at(width - 4, 3.5), {colours_.canvas, Marker::kTriangle}, 6});
    layer_.marks.push_back({at(width - 4, -3.5), {colours_.canvas, Marker::kTriangleDown}, 6});
    write(at(2, 0), value, colours_.canvas, -1, 0);
  }

  void add_rules(std::size_t step, std::optional<double> dragged) {
    const bool nearest = trace_.is_nearest();
    const std::optional<double> inside = nearest ? std::optional<double>(farthest_truth(plot_.run))
                                                 : dragged.value_or(trace_.threshold);
    if (inside) {
      fill({0, 0, plot_.size.width(), plot_.height_of(*inside)},
           with_alpha(theme().style(Role::kMatch).colour, 0.08));
    }
    const std::vector<TreeRule> rules = tree_rules(plot_, step);
    for (const TreeRule& each : rules) {
      const double y = plot_.height_of(each.distance);
      if (!shows(y)) continue;
      rule(y, with_alpha(each.colour, each.is_break ? 0.35 : 1), 1, each.dashed);
      if (each.is_break) cut_axis(y);
    }
    const std::optional<double> limit = limit_at(plot_.run, step);
    if (!limit) return;
    const double distance = dragged.value_or(*limit);
    add_limit(distance,
              nearest ? format_number(distance, 4) : format_value(distance, Unit::kPlain, 5),
              dragged ? colours_.accent : rules.front().colour);
    if (!dragged || !nearest) return;
    const std::size_t rows = std::max<std::size_t>(plot_.tree.rows_within(plot_.run, distance), 1);
    write({seen_.left() + 4 * unit_, plot_.height_of(distance)},
          tr("Let go to ask for the top %1").arg(rows), colours_.accent, 1, -11, true);
  }

  void cut_axis(double y) {
    for (const double up : {-2.0, 2.0}) {
      layer_.lines.push_back({{seen_.left() - 5 * unit_, y + (up - 2) * unit_},
                              {seen_.left() + 5 * unit_, y + (up + 2) * unit_},
                              colours_.muted});
    }
  }

  void add_titles() {
    write({seen_.left() - (kTreeMargins.left() - 6) * unit_, ceiling()},
          tr("↑ Distance from the query"), colours_.muted, 1, -32);
    const QString across = trace_.config.walks()    ? tr("Hops from the seed →")
                           : trace_.config.probes() ? tr("Cells, from the nearest to the query →")
                                                    : tr("Rows, in the order of the scan →");
    write({seen_.center().x(), floor()}, across, colours_.muted, 0, 29);
    if (plot_.tree.one_in > 1) {
      write({seen_.right(), floor()}, tr("Grey: 1 row in %1").arg(plot_.tree.one_in),
            colours_.muted, -1, 29);
    }
  }

  void add_distance_ticks() {
    const double height = plot_.size.height();
    std::vector<MapLine> grid;
    const std::vector<double> ticks =
        plot_.tree.scale.ticks(34 * unit_ / height, floor() / height, ceiling() / height);
    const int decimals = decimals_of(ticks);
    for (const double tick : ticks) {
      if (tick < plot_.run.inputs.workload.metric->least) continue;
      const double y = plot_.height_of(tick);
      grid.push_back({{seen_.left(), y}, {seen_.right(), y}, with_alpha(colours_.muted, 0.1)});
      write({seen_.left() - 2 * unit_, y},
            decimals == 0 ? format_value(tick) : QString::number(tick, 'f', decimals),
            colours_.muted, -1, 0);
    }
    grid.push_back({seen_.topLeft(), seen_.bottomLeft(), colours_.border});
    grid.push_back({seen_.topLeft(), seen_.topRight(), colours_.border});
    layer_.lines.insert(layer_.lines.begin(), grid.begin(), grid.end());
  }

  void add_column_ticks() {
    double free_from = seen_.left() - 20 * unit_;
    for (const TreeColumn& column : plot_.tree.columns) {
      const double x = (column.left + column.right) / 2 * plot_.size.width();
      if (column.part >= TreePart::kScan || x < seen_.left() || x > seen_.right()) continue;
      const QString text = column.part == TreePart::kHops ? QString::number(column.number)
                                                          : to_qt(ordinal(column.number));
      const double half = (label_width(text) / 2 + 1) * unit_;
      if (x - half < free_from) continue;
      free_from = x + half;
      layer_.lines.push_back({{x, floor()}, {x, floor() - 3 * unit_}, colours_.border});
      write({x, floor()}, text, colours_.muted, 0, 12);
    }
  }

  const TreePlot& plot_;
  const Trace& trace_;
  const QRectF& seen_;
  /// A pixel that grows with the type.
  double unit_;
  const Colours& colours_ = theme().colours();
  MapLayer layer_;
};

}  // namespace

double label_width(const QString& text) {
  return (QFontMetricsF(theme().font(0.85, QFont::Medium)).horizontalAdvance(text) + 8) /
         theme().type_scale();
}

MapLayer tree_ground(const TreePlot& plot, std::size_t step, std::optional<double> dragged) {
  return GroundPainter(plot).paint(step, dragged);
}

}  // namespace joinscope
