// A step of a build, as marks.
#pragma once

#include <QRectF>
#include <optional>
#include <unordered_map>

#include "core/api/builds.hpp"
#include "ui/render/map_layer.hpp"

namespace joinscope {

/// The outline of all places that are nearer to both points than those are to each other.
QPolygonF lune_outline(QPointF a, QPointF b);

/// Where the nodes of a build lie: on the map where that is true to scale, and else around the
/// watched node, as no projection of many dimensions keeps a blocker inside its lune.
class BuildPlane {
 public:
  /// `map` may be null.
  BuildPlane(const BuildRecord& record, ProjectionPtr map);

  /// Null where the nodes lie around the watched one.
  [[nodiscard]] const ProjectionPtr& map() const { return map_; }
  [[nodiscard]] std::optional<QPointF> place_of(NodeId node) const;

 private:
  ProjectionPtr map_;
  NodeRoles roles_;
  std::unordered_map<NodeId, QPointF> around_;
};

/// Whether the step after `step` is the verdict on the edge that is asked about.
bool awaits_verdict(const BuildRecord& record, std::size_t step, NodeId asked);

struct BuildPicture {
  MapLayer layer;
  std::vector<MapKey> legend;
  QRectF subject;
};

/// The edges that stand after `step`, the watched node's candidates, and what the step did.
/// `asked` is the other end of an edge that is asked about, or kNoNode.
BuildPicture build_picture(const BuildRecord& record, const BuildPlane& plane, std::size_t step,
                           NodeId asked = kNoNode);

}  // namespace joinscope
