// The few words on a search tree, each set where it hides least.

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "core/api/finds.hpp"
#include "ui/render/theme.hpp"
#include "ui/search/tree_plot.hpp"
#include "ui/widgets/curves.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

class LabelSetter {
 public:
  LabelSetter(const TreePlot& plot, std::size_t step)
      : plot_(plot), unit_(plot.pixel * theme().type_scale()) {
    for (const TreeNode& node : plot.tree.nodes) {
      if (node.met > step && !node.matters()) continue;
      const QPointF at = plot.place_of(node);
      ink_.emplace_back(at, node.matters() ? 10 : 0.3);
      if (!node.matters() || !node.parent) continue;
      for (const QPointF on : level_curve(plot.place_of(plot.tree.nodes[*node.parent]), at, 10))
        ink_.emplace_back(on, 1.5);
    }
    // The lines across the plot have their names at its left edge.
    const std::array<std::optional<double>, 3> lines{
        limit_at(plot.run, step), plot.tree.beam_edge,
        plot.run.trace().is_nearest() ? farthest_truth(plot.run) : std::nullopt};
    for (const std::optional<double>& line : lines) {
      if (!line) continue;
      const double y = plot.height_of(*line);
      const bool below = !plot.run.trace().is_nearest();
      taken_.emplace_back(plot.seen.left(), y - 19 * unit_, 150 * unit_, (below ? 19 : 38) * unit_);
      for (int i = 0; i < 40; ++i) ink_.emplace_back(QPointF(plot.size.width() * i / 40, y), 1);
    }
  }

  void add(const TreeNode& node, const QString& text, const QColor& colour) {
    const QPointF at = plot_.place_of(node);
    if (!plot_.seen.adjusted(-1, -1, 1, 1).contains(at)) return;
    const double half = label_width(text) / 2;
    const std::array<QPointF, 8> offsets{{{0, -20},
                                          {0, 20},
                                          {half + 12, 0},
                                          {half - 8, -20},
                                          {half - 8, 20},
                                          {8 - half, -20},
                                          {8 - half, 20},
                                          {-half - 12, 0}}};
    const auto box_at = [&](QPointF offset) {
      QRectF box(0, 0, (2 * half + 4) * unit_, 22 * unit_);
      box.moveCenter(at + QPointF(offset.x(), -offset.y()) * unit_);
      return box;
    };
    const QPointF best =
        std::ranges::min(offsets, {}, [&](QPointF offset) { return cost_of(box_at(offset)); });
    taken_.push_back(box_at(best).adjusted(0, 2 * unit_, 0, -2 * unit_));
    labels.push_back({at, text, colour, best});
  }

  std::vector<MapLabel> labels;

 private:
  [[nodiscard]] double cost_of(const QRectF& box) const {
    double cost = plot_.seen.adjusted(-4 * unit_, 0, 12 * unit_, 6 * unit_).contains(box) ? 0 : 1e5;
    for (const QRectF& other : taken_) cost += other.intersects(box) ? 1e4 : 0;
    for (const auto& [at, weight] : ink_) cost += box.contains(at) ? weight : 0;
    return cost;
  }

  const TreePlot& plot_;
  double unit_;
  std::vector<std::pair<QPointF, double>> ink_;
  std::vector<QRectF> taken_;
};

QString seed_title(const QueryRun& run, SeedSource source, std::size_t count) {
  const Workload& workload = run.inputs.workload;
  switch (source) {
    case SeedSource::kOwnNode:
      return tr("The query's own node");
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

std::vector<MapLabel> tree_labels(const TreePlot& plot, std::size_t step, RowId chosen) {
  const QueryRun& run = plot.run;
  const Workload& workload = run.inputs.workload;
  const std::vector<TreeNode>& nodes = plot.tree.nodes;
  const QColor magenta = theme().style(Role::kMissed).colour;
  const QColor green = theme().style(Role::kMatch).colour;
  LabelSetter setter(plot, step);

  if (plot.finished_at(step)) {
    const double room = plot.seen.width() / plot.pixel / theme().type_scale() - 110;
    const QString verdict = tree_verdict(plot, room);
    setter.labels.push_back(
        {plot.seen.bottomRight(),
         verdict,
         run.truth.empty() ? theme().colours().muted : (run.missed.empty() ? green : magenta),
         {-label_width(verdict) / 2, -32},
         false});
  } else if (const auto subject = plot.tree.find(run.trace().events[step].node, step)) {
    setter.labels.push_back({plot.place_of(nodes[*subject]),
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
  for (const auto& [source, seed] : seeds) {
    setter.add(*seed.first, seed_title(run, source, seed.second),
               theme().style(Role::kSeed).colour);
  }
  if (nearest != nullptr && plot.finished_at(step) && !workload.data->names().empty())
    setter.add(*nearest, short_name(workload, nearest->row), green);
  return std::move(setter.labels);
}

}  // namespace joinscope
