// The few words on a search tree, each set where it hides least.

#include <algorithm>
#include <cmath>
#include <map>

#include "ui/render/theme.hpp"
#include "ui/search/tree_rules.hpp"
#include "ui/widgets/curves.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

class LabelSetter {
 public:
  LabelSetter(MapLayer& layer, const TreePlot& plot, std::size_t step,
              const std::vector<TreeRule>& rules)
      : layer_(layer), plot_(plot), unit_(plot.pixel * theme().type_scale()) {
    for (const TreeNode& node : plot.tree.nodes) {
      if (node.met > step && !node.matters()) continue;
      const QPointF at = plot.place_of(node);
      ink_.emplace_back(at, node.matters() ? 25 : 0.3);
      if (node.matters() && node.parent) avoid_edge(plot.tree.nodes[*node.parent], node);
    }
    for (const TreeRule& rule : rules) {
      for (int i = 0; i < 40; ++i)
        ink_.emplace_back(QPointF(plot.size.width() * i / 40, plot.height_of(rule.distance)), 1);
    }
  }

  /// Anywhere along the line, and by choice at its start.
  void add(const TreeRule& rule) {
    const double y = plot_.height_of(rule.distance);
    if (y < plot_.seen.top() || y > plot_.seen.bottom()) return;
    const double half = label_width(rule.name) / 2;
    const double last = std::max(plot_.seen.width() / unit_ - half - 2, half + 2);
    std::vector<QPointF> offsets;
    for (const double side : {1.0, -1.0}) {
      for (const double share : {0.0, 1.0, 0.1, 0.9, 0.2, 0.8, 0.3, 0.7, 0.4, 0.6, 0.5})
        offsets.emplace_back(std::lerp(half + 2, last, share),
                             side * (rule.named_below ? 11 : -11));
    }
    set({plot_.seen.left(), y}, rule.name, rule.colour, offsets);
  }

  void add(const TreeNode& node, const QString& text, const QColor& colour) {
    const QPointF at = plot_.place_of(node);
    if (!plot_.seen.adjusted(-1, -1, 1, 1).contains(at)) return;
    const double half = label_width(text) / 2;
    std::vector<QPointF> offsets{{0, -24}, {0, 24}, {half + 12, 0}, {-half - 12, 0}};
    for (const double down : {-24.0, 24.0, -40.0, 40.0, -56.0, 56.0}) {
      for (const double right : {half - 8, 8 - half, 0.0}) offsets.emplace_back(right, down);
    }
    set(at, text, colour, offsets);
    // A short line says which of several marks is meant.
    if (const double up = -layer_.labels.back().offset.y(); up != 0) {
      layer_.lines.push_back({at + QPointF(0, std::copysign(9, up) * unit_),
                              at + QPointF(0, (up - std::copysign(8, up)) * unit_), colour});
    }
  }

 private:
  void avoid_edge(const TreeNode& from, const TreeNode& to) {
    for (const QPointF on : level_curve(plot_.place_of(from), plot_.place_of(to), 12))
      ink_.emplace_back(on, 1.5);
  }

  /// The earlier offsets are preferred.
  void set(QPointF at, const QString& text, const QColor& colour,
           const std::vector<QPointF>& offsets) {
    QRectF box(0, 0, (label_width(text) + 6) * unit_, 20 * unit_);
    const auto box_at = [&](QPointF offset) {
      box.moveCenter(at + QPointF(offset.x(), -offset.y()) * unit_);
      return box;
    };
    std::pair<double, QPointF> best{HUGE_VAL, {}};
    for (std::size_t rank = 0; rank < offsets.size(); ++rank) {
      const double cost = cost_of(box_at(offsets[rank])) + 0.4 * static_cast<double>(rank);
      if (cost < best.first) best = {cost, offsets[rank]};
    }
    // A plate is a hole in the shading, so only a label that covers something gets one.
    layer_.labels.push_back({at, text, colour, best.second, cost_of(box_at(best.second)) > 0.5});
    taken_.push_back(box);
  }

  [[nodiscard]] double cost_of(const QRectF& box) const {
    double cost =
        plot_.seen.adjusted(-4 * unit_, -4 * unit_, 12 * unit_, 6 * unit_).contains(box) ? 0 : 1e5;
    for (const QRectF& other : taken_) cost += other.intersects(box) ? 1e4 : 0;
    // A mark reaches a few pixels past its middle.
    const QRectF near = box.adjusted(-3 * unit_, -4 * unit_, 3 * unit_, 4 * unit_);
    for (const auto& [at, weight] : ink_)
      cost += (weight > 5 ? near : box).contains(at) ? weight : 0;
    return cost;
  }

  MapLayer& layer_;
  const TreePlot& plot_;
  double unit_;
  std::vector<std::pair<QPointF, double>> ink_;
  std::vector<QRectF> taken_;
};

QString seed_title(const QueryRun& run, SeedSource source, std::size_t count, bool cut_off) {
  const Workload& workload = run.inputs.workload;
  switch (source) {
    case SeedSource::kOwnNode:
      return cut_off ? tr("The query's own node: no edge leads to data")
                     : tr("The query's own node");
    case SeedSource::kParent:
      return tr("%1 from %2")
          .arg(count == 1 ? tr("Seed") : tr("%1 seeds").arg(format_count(count)),
               row_phrase(workload, query_ref(workload, run.trace().parent)));
    case SeedSource::kWitness:
      return tr("From the NN-Map");
    default:
      return tr("Entry point");
  }
}

/// Its text where it has one, and else its number.
QString short_name(const Workload& workload, RowRef row) {
  constexpr qsizetype kLongest = 34;
  const QString caption = row_caption(workload, row);
  if (set_of(workload, row.side).names().empty() || caption.isEmpty())
    return row_phrase(workload, row);
  return tr("“%1”").arg(caption.size() > kLongest ? caption.left(kLongest - 1) + "…" : caption);
}

QString blocker_title(const QueryRun& run, const TreeWay& way, const TreeNode& blocker) {
  const QString distance = format_number(blocker.distance, 4);
  switch (way.cause) {
    case Cause::kOutOfRangeWall:
      return tr("Blocked: out of range at %1").arg(distance);
    case Cause::kBehindQueryNodes:
      return tr("Blocked: a query node");
    case Cause::kDroppedFromQueue:
      return tr("Dropped from the queue at %1").arg(distance);
    default:
      return (run.trace().is_nearest() ? tr("Blocked: outside the beam at %1")
                                       : tr("Not expanded, at %1"))
          .arg(distance);
  }
}

/// "1 of 17 found · 16 missed: behind out-of-range points", or as much as `room` holds.
QString tree_verdict(const TreePlot& plot, double room) {
  const QueryRun& run = plot.run;
  if (run.truth.empty()) return tr("Nothing to find");
  QString text =
      tr("%1 of %2 found").arg(format_count(run.found()), format_count(run.truth.size()));
  std::map<Cause, std::size_t> causes;
  for (const TreeWay& way : plot.tree.ways) ++causes[way.cause];
  if (causes.empty()) return text;
  const auto [cause, count] =
      *std::ranges::max_element(causes, {}, [](const auto& entry) { return entry.second; });
  QString why = to_qt(title_of(cause));
  why[0] = why[0].toLower();
  const QString missed = format_count(run.missed.size());
  const QString whole =
      causes.size() == 1
          ? tr("%1 · %2 missed: %3").arg(text, missed, why)
          : tr("%1 · %2 of the %3 missed: %4").arg(text, format_count(count), missed, why);
  return label_width(whole) <= room ? whole : text;
}

}  // namespace

void add_tree_labels(MapLayer& layer, const TreePlot& plot, std::size_t step, RowId chosen) {
  const QueryRun& run = plot.run;
  const Workload& workload = run.inputs.workload;
  const std::vector<TreeNode>& nodes = plot.tree.nodes;
  const QColor magenta = theme().style(Role::kMissed).colour;
  const QColor green = theme().style(Role::kMatch).colour;
  const std::vector<TreeRule> rules = tree_rules(plot, step);
  LabelSetter setter(layer, plot, step, rules);

  if (plot.finished_at(step)) {
    const double room = plot.seen.width() / plot.pixel / theme().type_scale() - 110;
    const QString verdict = tree_verdict(plot, room);
    layer.labels.push_back(
        {plot.seen.bottomRight(),
         verdict,
         run.truth.empty() ? theme().colours().muted : (run.missed.empty() ? green : magenta),
         {-label_width(verdict) / 2, -32},
         false});
  } else if (const auto subject = plot.tree.find(run.trace().events[step].node, step)) {
    layer.labels.push_back({plot.place_of(nodes[*subject]),
                            format_number(nodes[*subject].distance, 4),
                            theme().colours().text,
                            {0, -20}});
  }

  const auto way = std::ranges::find(plot.tree.ways, chosen, &TreeWay::row);
  if (way != plot.tree.ways.end() && way->lost_at <= step) {
    if (way->blocker)
      setter.add(nodes[*way->blocker], blocker_title(run, *way, nodes[*way->blocker]), magenta);
    const TreeNode& miss = nodes[way->stops.back()];
    setter.add(miss, tr("Missed %1").arg(short_name(workload, miss.row)), magenta);
  }

  for (const TreeRule& rule : rules) setter.add(rule);

  // Of each kind of seed, the nearest.
  std::map<SeedSource, std::pair<const TreeNode*, std::size_t>> seeds;
  const TreeNode* nearest = nullptr;
  for (const TreeNode& node : nodes) {
    if (node.seed != SeedSource::kNone && node.met <= step) {
      auto& [best, count] = seeds[node.seed];
      if (count++ == 0 || node.distance < best->distance) best = &node;
    }
    const bool right = node.found <= step && node.dropped == kNever && !node.wrong;
    if (right && (nearest == nullptr || node.distance < nearest->distance)) nearest = &node;
  }
  const bool cut_off =
      way != plot.tree.ways.end() && way->lost_at <= step && way->cause == Cause::kNoDataNeighbour;
  for (const auto& [source, seed] : seeds) {
    setter.add(*seed.first, seed_title(run, source, seed.second, cut_off),
               theme().style(Role::kSeed).colour);
  }
  if (nearest != nullptr && plot.finished_at(step) && !workload.data->names().empty())
    setter.add(*nearest, short_name(workload, nearest->row), green);
}

}  // namespace joinscope
