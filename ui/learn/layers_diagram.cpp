#include <algorithm>
#include <numeric>

#include "ui/learn/diagrams.hpp"
#include "ui/render/cloud.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

class LayersPainter {
 public:
  explicit LayersPainter(const DiagramScene& scene)
      : map_(*scene.map),
        trace_(scene.run->trace()),
        graph_(graph_of(*scene.run->inputs.index)),
        bounds_(bounds_of(map_)),
        top_(std::min<std::size_t>(
            graph_.layers.size(),
            1 + std::ranges::count_if(graph_.layers,
                                      [](const Layer& layer) { return layer.nodes.size() > 1; }))),
        storey_(1 / static_cast<double>(top_ + 1)) {}

  BoardDiagram paint(std::size_t step) {
    for (std::size_t layer = 0; layer <= top_; ++layer) add_plane(layer);
    add_search(step);
    const QPointF entry = place_of(graph_.entry, graph_.layers.size());
    marks().push_back(
        {entry, theme().style(Role::kSeed), 17, trace_.roles.locate(graph_.entry), true});
    diagram_.layer.labels.insert(diagram_.layer.labels.begin(),
                                 {entry, tr("Entry"), colours_.text, {0, -20}});
    diagram_.subject = QRectF(-0.45, 0, kWidth + kSlant + 0.45, 1);
    diagram_.legend = {{tr("Entry"), theme().style(Role::kSeed)},
                       {tr("Moved to"), theme().style(Role::kGreedy)},
                       {tr("Measured"), theme().style(Role::kOutOfRange)},
                       {tr("Query"), theme().style(Role::kQuery)}};
    if (found_) diagram_.legend.push_back({tr("Result"), theme().style(Role::kMatch)});
    diagram_.note = tr("Each layer is the same map, seen from the side. ") + to_qt(describe(map_));
    if (sampled_) diagram_.note += tr(". Large layers show a sample of their nodes");
    return std::move(diagram_);
  }

 private:
  static constexpr double kWidth = 1.9;
  static constexpr double kSlant = 0.2;
  static constexpr std::size_t kMostWithEdges = 120;
  static constexpr std::size_t kMostDots = 3000;

  std::vector<MapMark>& marks() { return diagram_.layer.marks; }

  /// `x` and `y` run from 0 to 1 across a plane.
  [[nodiscard]] QPointF on_plane(double x, double y, std::size_t layer) const {
    return {x * kWidth + y * kSlant,
            (static_cast<double>(std::min(layer, top_)) + 0.86 * y) * storey_};
  }
  [[nodiscard]] QPointF place_of(Point2 point, std::size_t layer) const {
    const auto share = [](double along, double length) {
      return length > 0 ? 0.05 + 0.9 * along / length : 0.5;
    };
    return on_plane(share(point.x - bounds_.left(), bounds_.width()),
                    share(point.y - bounds_.top(), bounds_.height()), layer);
  }
  [[nodiscard]] QPointF place_of(NodeId node, std::size_t layer) const {
    return place_of(map_.at(trace_.roles.locate(node)), layer);
  }

  void add_plane(std::size_t layer) {
    std::vector<NodeId> nodes(graph_.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    if (layer > 0) nodes = graph_.layers[layer - 1].nodes;
    QString title = layer == 0 ? tr("Base layer") : tr("Layer %1").arg(layer);
    if (layer == top_ && top_ < graph_.layers.size())
      title = tr("Layers %1 to %2").arg(top_).arg(graph_.layers.size());
    const QPolygonF outline{{on_plane(0, 0, layer), on_plane(1, 0, layer), on_plane(1, 1, layer),
                             on_plane(0, 1, layer)}};
    diagram_.layer.shapes.push_back(
        {outline, colours_.border, with_alpha(colours_.muted, 0.05), 1});
    diagram_.layer.labels.push_back(
        {on_plane(0, 0.5, layer),
         tr("%1: %2").arg(title, format_count(nodes.size(), tr("node"), tr("nodes"))),
         colours_.muted,
         {-85, 0},
         false});
    const bool sparse = nodes.size() <= kMostWithEdges;
    sampled_ = sampled_ || nodes.size() > kMostDots;
    for (std::size_t i = 0; i < nodes.size(); i += 1 + (nodes.size() - 1) / kMostDots) {
      const QPointF at = place_of(nodes[i], layer);
      marks().push_back({at,
                         {sparse ? colours_.muted : colours_.data_cloud},
                         sparse ? 5.0 : 2.5,
                         trace_.roles.locate(nodes[i])});
      if (!sparse) continue;
      for (const NodeId next :
           layer > 0 ? graph_.layers[layer - 1].neighbours(nodes[i]) : graph_.edges[nodes[i]])
        diagram_.layer.lines.push_back(
            {at, place_of(next, layer), with_alpha(colours_.muted, 0.16), 1});
    }
  }

  void add_search(std::size_t last) {
    const Style moved = theme().style(Role::kGreedy);
    std::vector<MapMark> bold;
    std::vector<NodeId> came_from(graph_.size(), kNoNode);
    std::size_t layer = graph_.layers.size();
    for (std::size_t step = 0; step <= last && step < trace_.events.size(); ++step) {
      const TraceEvent& event = trace_.events[step];
      if (event.node == kNoNode) continue;
      const RowRef row = trace_.roles.locate(event.node);
      if (event.phase > Phase::kDescent && layer > 0) {
        diagram_.layer.lines.push_back(
            {place_of(event.node, layer), place_of(event.node, 0), moved.colour, 2, true});
        bold.push_back({place_of(event.node, layer = 0), moved, 9, row, true});
      }
      if (event.kind == EventKind::kPop) {
        const std::size_t lower = event.phase == Phase::kDescent ? event.count : 0;
        const QPointF at = place_of(event.node, lower);
        if (lower != layer) {
          diagram_.layer.lines.push_back({place_of(event.node, layer), at, moved.colour, 2, true});
        } else if (came_from[event.node] != kNoNode) {
          diagram_.layer.lines.push_back(
              {place_of(came_from[event.node], layer), at, moved.colour, 2.6});
        }
        layer = lower;
        bold.push_back({at, moved, layer > 0 ? 9.0 : 6.0, row, layer > 0});
      } else if (event.kind == EventKind::kDistance) {
        came_from[event.node] = event.from;
        marks().push_back({place_of(event.node, layer), theme().style(Role::kOutOfRange),
                           layer > 0 ? 9.0 : 5.0, row});
      } else if (event.kind == EventKind::kMatch) {
        found_ = true;
        bold.push_back({place_of(event.node, 0), theme().style(Role::kMatch), 7, row});
      }
    }
    marks().insert(marks().end(), bold.begin(), bold.end());
    const Style star = theme().style(Role::kQuery);
    const Point2 query = map_.query(trace_.query);
    diagram_.layer.lines.push_back({place_of(query, 0), place_of(query, graph_.layers.size()),
                                    with_alpha(star.colour, 0.3), 1, true});
    for (std::size_t each = 0; each <= top_; ++each)
      marks().push_back({place_of(query, each), star, 13, RowRef{Side::kQuery, trace_.query}});
  }

  const Projection& map_;
  const Trace& trace_;
  const Graph& graph_;
  const Colours& colours_ = theme().colours();
  QRectF bounds_;
  /// The highest plane. It stands for all layers that hold only the entry.
  std::size_t top_;
  /// The height from one layer to the next, of a stack of height 1.
  double storey_;
  bool found_ = false;
  bool sampled_ = false;
  BoardDiagram diagram_;
};

}  // namespace

DiagramPainter layers_diagram(const DiagramScene& scene, const Progress& /*progress*/) {
  const IndexPtr& index = scene.run->inputs.index;
  if (!index || graph_of(*index).layers.empty() || facts_of(*index).sets.size() > 2)
    throw Error("This graph has no layers to draw. An HNSW index has them.");
  return [scene](std::size_t step) { return LayersPainter(scene).paint(step); };
}

}  // namespace joinscope
