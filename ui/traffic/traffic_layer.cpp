#include "ui/traffic/traffic_layer.hpp"

#include <QFontMetricsF>
#include <cmath>
#include <ranges>

#include "ui/render/camera.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

Style traffic_style(const TrafficPicture& picture, std::int64_t count) {
  if (!picture.baseline) return {theme().style(Role::kGreedy).colour};
  return {colour_of_change(count < 0), count < 0 ? Marker::kRing : Marker::kDisc};
}

/// The scale is the number of queries, so that two joins can be compared. It narrows where no row
/// is busy, but only so far that a join without a trunk road still looks quiet.
double traffic_scale(const TrafficPicture& picture) {
  const auto queries = static_cast<double>(picture.traffic->queries);
  const auto& rows = picture.shown.rows;
  return std::max({rows.empty() ? 0 : std::abs(static_cast<double>(rows[0].visits)),
                   std::min(queries, 4 * std::sqrt(queries)), 1.0});
}

void add_entry(const Traffic& traffic, const Traffic* baseline, const Projection& map,
               MapLayer& layer) {
  const Traffic& owner = baseline != nullptr ? *baseline : traffic;
  if (!owner.entry || owner.entry->side == Side::kOther) return;
  const QPointF at = to_qt(map.at(*owner.entry));
  // Every search measures the entry point, so only its edges tell the methods apart.
  const auto departures = [&](const Traffic& join) {
    std::int64_t count = 0;
    for (const EdgeTraffic& edge : join.edges) count += edge.from == owner.entry ? edge.count : 0;
    return format_count(count);
  };
  const QString text =
      baseline == nullptr
          ? tr("Entry point: %1 departures").arg(departures(traffic))
          : tr("Entry point: %1 departures, now %2").arg(departures(owner), departures(traffic));
  const QColor colour = theme().style(Role::kSeed).colour;
  // The text stands on the side where most of the traffic lies, as there is room for it.
  const auto to_the_left =
      std::ranges::count_if(layer.marks, [&](const MapMark& mark) { return mark.at.x() < at.x(); });
  const double side = 2 * to_the_left > std::ssize(layer.marks) ? -1 : 1;
  const double width = QFontMetricsF(theme().font(0.85, QFont::Medium)).horizontalAdvance(text);
  layer.marks.push_back({at, theme().style(Role::kSeed), 15, owner.entry, true});
  layer.labels.push_back({at, text, colour, {side * (width / theme().type_scale() / 2 + 6), -18}});
}

}  // namespace

TrafficPicture::TrafficPicture(std::shared_ptr<const Traffic> counted,
                               std::shared_ptr<const Traffic> counted_before)
    : traffic(std::move(counted)),
      baseline(std::move(counted_before)),
      shown(busiest(*traffic, baseline.get(), kRows, kEdges)) {
  if (baseline) ranked[0] = busiest(*baseline, nullptr, kRows, 0).rows;
  ranked[1] = baseline ? busiest(*traffic, nullptr, kRows, 0).rows : shown.rows;
}

MapLayer traffic_layer(const TrafficPicture& picture, const Projection& map) {
  const double scale = traffic_scale(picture);
  const auto weight = [scale](std::int64_t count) {
    return std::sqrt(std::min(std::abs(static_cast<double>(count)) / scale, 1.0));
  };
  MapLayer layer;
  for (const EdgeTraffic& edge : std::views::reverse(picture.shown.edges)) {
    if (edge.from.side == Side::kOther || edge.to.side == Side::kOther) continue;
    // A search measures all the neighbours of a row, and takes only one or two of its edges.
    const double ink = weight(3 * edge.count);
    layer.lines.push_back(
        {to_qt(map.at(edge.from)), to_qt(map.at(edge.to)),
         with_alpha(traffic_style(picture, edge.count).colour, std::min(0.03 + 1.3 * ink, 0.85)),
         0.5 + 7 * ink * std::sqrt(ink)});
  }
  for (const RowTraffic& row : picture.shown.rows) {
    Style style = traffic_style(picture, row.visits);
    style.colour = with_alpha(style.colour, 0.3 + 0.45 * weight(row.visits));
    layer.marks.push_back({to_qt(map.at(row.row)), style, 2.5 + 7 * weight(row.visits), row.row});
  }
  add_entry(*picture.traffic, picture.baseline.get(), map, layer);
  return layer;
}

std::vector<MapKey> traffic_legend(const TrafficPicture& picture) {
  const Busiest& shown = picture.shown;
  std::vector<MapKey> legend;
  const auto add = [&](const QString& text, std::int64_t sign) {
    const auto most =
        std::ranges::find_if(shown.rows, [=](auto row) { return row.visits * sign > 0; });
    if (most != shown.rows.end()) {
      legend.push_back({tr("%1, up to %2 for a row").arg(text, format_count(most->visits * sign)),
                        traffic_style(picture, sign)});
    } else if (std::ranges::any_of(shown.edges, [=](auto edge) { return edge.count * sign > 0; })) {
      legend.push_back({text, traffic_style(picture, sign)});
    }
  };
  if (picture.baseline) add(tr("Fewer visits"), -1);
  add(picture.baseline ? tr("More visits") : tr("Visits"), 1);
  return legend;
}

QColor colour_of_change(bool is_drop) {
  return is_drop ? theme().colours().accent : theme().style(Role::kGreedy).colour;
}

QString traffic_title(const Traffic& traffic) {
  return title_of(traffic.method, traffic.question);
}

}  // namespace joinscope
