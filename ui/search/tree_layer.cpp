// The nodes and edges of a search tree, and their legend.

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "ui/search/tree_plot.hpp"
#include "ui/widgets/curves.hpp"
#include "ui/widgets/trace_layer.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

/// The kinds of marks, the most telling first. The later ones are drawn under the earlier.
enum class Ink : std::uint8_t {
  kMatch,
  kMissed,
  kBlocker,
  kWrong,
  kWaiting,
  kGreedy,
  kBridge,
  kMeasured,
  kSeed,
  kQueryNode,
  kUnreported,
};

Style style_of(Ink ink) {
  const Colours& colours = theme().colours();
  switch (ink) {
    case Ink::kMatch:
      return theme().style(Role::kMatch);
    case Ink::kMissed:
      return theme().style(Role::kMissed);
    case Ink::kBlocker:
      return {theme().style(Role::kMissed).colour, Marker::kRing};
    case Ink::kWrong:
      return wrong_result_key(1).style;
    case Ink::kWaiting:
      return theme().style(Role::kWaiting);
    case Ink::kGreedy:
      return theme().style(Role::kGreedy);
    case Ink::kBridge:
      return theme().style(Role::kBridge);
    case Ink::kMeasured:
      return {mix(colours.canvas, colours.muted, 0.5), Marker::kDisc};
    case Ink::kSeed:
      return theme().style(Role::kSeed);
    case Ink::kQueryNode:
      return theme().style(Role::kQueryNode);
    case Ink::kUnreported:
      return theme().style(Role::kUnreported);
  }
  return {};
}

QString ink_title(Ink ink, const Trace& trace) {
  switch (ink) {
    case Ink::kMatch:
      return role_title(trace, Role::kMatch);
    case Ink::kMissed:
      return title_of(Role::kMissed);
    case Ink::kBlocker:
      return tr("Blocked the way");
    case Ink::kWrong:
      return wrong_result_key(trace.question.k()).text;
    case Ink::kWaiting:
      return title_of(Role::kWaiting);
    case Ink::kGreedy:
      return role_title(trace, Role::kGreedy);
    case Ink::kBridge:
      return title_of(Role::kBridge);
    case Ink::kMeasured:
      return tr("Only measured");
    case Ink::kSeed:
      return title_of(Role::kSeed);
    case Ink::kQueryNode:
      return title_of(Role::kQueryNode);
    case Ink::kUnreported:
      return title_of(Role::kUnreported);
  }
  return {};
}

/// Of a node that has been met, its being a seed aside.
Ink ink_of(const TreeNode& node, std::size_t step) {
  if (node.found <= step && step < node.dropped) return node.wrong ? Ink::kWrong : Ink::kMatch;
  if (node.unreported) return Ink::kUnreported;
  if (node.expanded <= step) return node.bridge ? Ink::kBridge : Ink::kGreedy;
  return node.row.side == Side::kData ? Ink::kMeasured : Ink::kQueryNode;
}

std::size_t clamped_step(const QueryRun& run, std::size_t step) {
  return std::min(step, std::max<std::size_t>(run.trace().events.size(), 1) - 1);
}

class TreePainter {
 public:
  TreePainter(const TreePlot& plot, std::size_t step)
      : plot_(plot),
        nodes_(plot.tree.nodes),
        step_(clamped_step(plot.run, step)),
        finished_(plot.finished_at(step)),
        bold_(nodes_.size()) {
    const auto results = static_cast<double>(std::ranges::count_if(nodes_, &TreeNode::matters));
    shrink_ = std::clamp(1.25 - std::sqrt(results) / 40, 0.5, 1.0);
    for (std::size_t place = 0; place < nodes_.size(); ++place)
      bold_[place] = nodes_[place].useful <= step_;
    for (const TreeWay& way : plot.tree.ways) {
      // What the search did walk of the way to a miss is part of its story too.
      if (way.lost_at > step_) continue;
      for (std::optional place = way.stops.front(); place; place = nodes_[*place].parent)
        bold_[*place] = bold_[*place] || nodes_[*place].expanded <= step_;
    }
  }

  MapLayer paint(RowId chosen) {
    add_edges();
    for (std::size_t place = 0; place < nodes_.size(); ++place) add_node(place);
    add_ways(chosen);
    if (!finished_) add_cursor();
    for (auto& [order, marks] : marks_)
      layer_.marks.insert(layer_.marks.end(), marks.begin(), marks.end());
    return std::move(layer_);
  }

 private:
  [[nodiscard]] QPointF at(std::size_t place) const { return plot_.place_of(nodes_[place]); }
  [[nodiscard]] QColor faded(const QColor& colour, double strength) const {
    return mix(colours_.canvas, colour, strength);
  }

  void link(std::size_t from, std::size_t to, const Stroke& stroke, int pieces) {
    add_curve(layer_.lines, level_curve(at(from), at(to), pieces), stroke, plot_.pixel);
  }

  /// Higher orders lie on top.
  void mark(int order, std::size_t place, const Style& style, double size, bool rim = false) {
    marks_[order].push_back({at(place), style, size, nodes_[place].row, rim});
  }

  /// An edge has the colour of the phase that followed it.
  [[nodiscard]] QColor edge_colour(const TreeNode& node) const {
    const TreeNode& parent = nodes_[*node.parent];
    const bool expansion = plot_.run.trace().events[node.met].phase == Phase::kExpansion;
    if (!expansion) return style_of(Ink::kGreedy).colour;
    return style_of(parent.bridge || node.bridge ? Ink::kBridge : Ink::kMatch).colour;
  }

  void add_edges() {
    constexpr std::size_t kMostTwigs = 2500;
    const auto count = static_cast<double>(nodes_.size());
    const double twig = std::clamp(2.2 / std::sqrt(count), 0.04, 0.24) * (count > 800 ? 0.7 : 1);
    const int pieces = nodes_.size() > 600 ? 6 : 12;
    for (std::size_t place = 0; place < nodes_.size(); ++place) {
      const TreeNode& node = nodes_[place];
      if (!node.parent || node.met > step_ || bold_[place]) continue;
      if (node.expanded <= step_ || ink_of(node, step_) == Ink::kWrong) {
        link(*node.parent, place, {with_alpha(edge_colour(node), 0.08 + 2.2 * twig)}, pieces);
      } else if (nodes_.size() <= kMostTwigs) {
        link(*node.parent, place, {with_alpha(colours_.muted, twig), 0.8}, pieces);
      }
    }
    // An edge is the wider, the more matches it led to.
    std::vector<double> matches(nodes_.size());
    for (std::size_t place = nodes_.size(); place-- > 0;) {
      const TreeNode& node = nodes_[place];
      matches[place] += node.useful <= step_ && ink_of(node, step_) == Ink::kMatch ? 1 : 0;
      if (node.parent) matches[*node.parent] += matches[place];
    }
    const double most = std::max(std::ranges::max(matches), 1.0);
    for (std::size_t place = 0; place < nodes_.size(); ++place) {
      const TreeNode& node = nodes_[place];
      if (!node.parent || !bold_[place]) continue;
      const double width = 1.3 * shrink_ + 2.2 * std::sqrt(std::max(matches[place], 1.0) / most);
      link(*node.parent, place, {faded(edge_colour(node), shrink_ < 0.7 ? 0.7 : 1), width},
           shrink_ < 0.7 ? 8 : 20);
    }
  }

  void add_node(std::size_t place) {
    const TreeNode& node = nodes_[place];
    if (node.missed) {
      Style style = style_of(Ink::kMissed);
      if (!finished_) style.colour = faded(style.colour, 0.4);
      return mark(6, place, style, 11 * shrink_, finished_ && shrink_ > 0.7);
    }
    if (node.met > step_) return;
    const Ink ink = ink_of(node, step_);
    const Style style = style_of(ink);
    const bool result = ink == Ink::kMatch || ink == Ink::kWrong;
    if (node.seed != SeedSource::kNone) {
      const bool leads = node.expanded <= step_ || result || nodes_.size() < 200;
      mark(4, place, style_of(Ink::kSeed), (leads ? 17 : 11) * shrink_, true);
      if (result) mark(5, place, style, 7 * shrink_);
    } else if (result) {
      mark(5, place, style, (ink == Ink::kWrong ? 11.5 : 10) * shrink_, shrink_ > 0.7);
    } else if (bold_[place]) {
      mark(3, place, style, (ink == Ink::kBridge ? 11 : 8.5) * shrink_, shrink_ > 0.7);
    } else if (ink == Ink::kMeasured) {
      mark(0, place, style, nodes_.size() > 3000 ? 2.6 : nodes_.size() > 400 ? 3.6 : 4.8);
    } else {
      mark(1, place, {faded(style.colour, 0.62), style.marker},
           (ink == Ink::kGreedy ? 5 : 6.5) * (nodes_.size() > 3000 ? 0.75 : 1));
    }
  }

  void add_ways(RowId chosen) {
    const QColor magenta = style_of(Ink::kMissed).colour;
    const auto count = static_cast<double>(plot_.tree.ways.size());
    const QColor faint = faded(magenta, std::clamp(2.4 / std::sqrt(count), 0.25, 0.65));
    std::set<std::pair<std::uint32_t, std::uint32_t>> drawn;
    std::set<std::uint32_t> marked;
    std::vector<MapLine> boldest;
    const auto add = [&](const TreeWay& way, bool bold) {
      if (way.lost_at > step_) return;
      for (std::size_t i = 0; i < way.stops.size(); ++i) {
        const std::uint32_t stop = way.stops[i];
        if (i > 0 && drawn.emplace(way.stops[i - 1], stop).second) {
          add_curve(bold ? boldest : layer_.lines,
                    level_curve(at(way.stops[i - 1]), at(stop), bold || count < 150 ? 16 : 1),
                    {bold ? magenta : faint, bold ? 2.2 : 1.1, true}, plot_.pixel);
        }
        const TreeNode& node = nodes_[stop];
        if (stop == way.blocker && marked.insert(stop).second) {
          mark(7, stop, style_of(Ink::kBlocker), (bold ? 17 : 12) * shrink_);
          mark(7, stop, {magenta, Marker::kDisc}, (bold ? 6 : 4) * shrink_);
        } else if (node.met == kNever && !node.missed) {
          mark(2, stop, {faint, Marker::kDisc}, 5);
        }
      }
      if (!bold) return;
      marks_[2].push_back({at(way.stops.back()), {with_alpha(magenta, 0.2), Marker::kDisc}, 26});
      mark(8, way.stops.back(), style_of(Ink::kMissed), 14, true);
    };
    const auto first = std::ranges::find(plot_.tree.ways, chosen, &TreeWay::row);
    if (first != plot_.tree.ways.end()) add(*first, true);
    for (const TreeWay& way : plot_.tree.ways) add(way, false);
    layer_.lines.insert(layer_.lines.end(), boldest.begin(), boldest.end());
  }

  /// The queue, the trail to where the search stands, and what this step is about.
  void add_cursor() {
    const Trace& trace = plot_.run.trace();
    const auto place_of = [&](NodeId node) { return plot_.tree.find(node, step_); };
    if (trace.config.walks()) {
      const ReplayState state = plot_.run.replay.at(step_);
      for (const std::uint32_t waiting : state.queue) {
        const std::uint32_t place = *place_of(state.nodes[waiting].node);
        const bool small = ink_of(nodes_[place], step_) == Ink::kMeasured;
        mark(2, place, style_of(Ink::kWaiting),
             !small                    ? 16 * shrink_
             : state.queue.size() > 40 ? 6
                                       : 8);
      }
      if (state.standing) add_trail(*place_of(state.nodes[*state.standing].node));
    }
    if (const auto place = place_of(trace.events[step_].node); place && nodes_[*place].met <= step_)
      marks_[9].push_back({at(*place), {colours_.text, Marker::kRing}, 20});
  }

  void add_trail(std::uint32_t standing) {
    for (std::size_t place = standing + 1; place < nodes_.size(); ++place) {
      if (nodes_[place].parent == standing && nodes_[place].met <= step_ && !bold_[place])
        link(standing, place, {with_alpha(colours_.accent, 0.55)}, 12);
    }
    for (std::uint32_t place = standing; nodes_[place].parent && !bold_[place];
         place = *nodes_[place].parent)
      link(*nodes_[place].parent, place, {edge_colour(nodes_[place]), 2.2}, 20);
    marks_[-1].push_back({at(standing), {with_alpha(colours_.accent, 0.25), Marker::kDisc}, 28});
  }

  const TreePlot& plot_;
  const std::vector<TreeNode>& nodes_;
  std::size_t step_;
  bool finished_;
  std::vector<bool> bold_;
  /// Many results get smaller marks, so that they stay a picture.
  double shrink_ = 1;
  const Colours& colours_ = theme().colours();
  std::map<int, std::vector<MapMark>> marks_;
  MapLayer layer_;
};

/// Once the view is zoomed or panned, the tree would else run over its axes.
void clip_to(const QRectF& area, MapLayer& layer) {
  std::erase_if(layer.marks, [&](const MapMark& mark) { return !area.contains(mark.at); });
  std::vector<MapLine> inside;
  for (MapLine line : layer.lines) {
    const QLineF whole(line.from, line.to);
    double first = 0;
    double last = 1;
    const auto narrow = [&](double start, double change, double low, double high) {
      if (change == 0) {
        if (start < low || start > high) last = 0;
        return;
      }
      first = std::max(first, std::min((low - start) / change, (high - start) / change));
      last = std::min(last, std::max((low - start) / change, (high - start) / change));
    };
    narrow(whole.x1(), whole.dx(), area.left(), area.right());
    narrow(whole.y1(), whole.dy(), area.top(), area.bottom());
    if (first >= last) continue;
    line.from = whole.pointAt(first);
    line.to = whole.pointAt(last);
    inside.push_back(line);
  }
  layer.lines = std::move(inside);
}

}  // namespace

MapLayer tree_layer(const TreePlot& plot, std::size_t step, RowId chosen) {
  if (plot.tree.nodes.empty()) return {};
  MapLayer layer = TreePainter(plot, step).paint(chosen);
  if (plot.seen.size() != plot.size) clip_to(plot.seen.adjusted(-1e-6, -1e-6, 1e-6, 1e-6), layer);
  add_tree_labels(layer, plot, clamped_step(plot.run, step), chosen);
  return layer;
}

std::vector<MapKey> tree_legend(const QueryRun& run, const SearchTree& tree, bool finished) {
  std::set<Ink> inks;
  for (const TreeNode& node : tree.nodes) {
    if (node.missed) inks.insert(Ink::kMissed);
    if (node.missed || node.met == kNever) continue;
    const Ink ink = ink_of(node, clamped_step(run, kNever));
    const bool seed = node.seed != SeedSource::kNone;
    if (seed) inks.insert(Ink::kSeed);
    if (!seed || ink == Ink::kMatch || ink == Ink::kWrong) inks.insert(ink);
    // The key also tells the colour of the edges.
    if (node.parent && node.useful != kNever &&
        run.trace().events[node.met].phase != Phase::kExpansion)
      inks.insert(Ink::kGreedy);
    if (!finished && node.wrong) inks.insert(Ink::kWrong);
  }
  const auto is_blocked = [](const TreeWay& way) { return way.blocker.has_value(); };
  if (std::ranges::any_of(tree.ways, is_blocked)) inks.insert(Ink::kBlocker);
  if (!finished && run.trace().config.walks()) inks.insert(Ink::kWaiting);
  std::vector<MapKey> legend;
  legend.reserve(inks.size());
  for (const Ink ink : inks) legend.push_back({ink_title(ink, run.trace()), style_of(ink)});
  return legend;
}

}  // namespace joinscope
