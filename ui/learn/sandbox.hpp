#pragma once

#include <QJsonObject>
#include <QPointF>
#include <optional>
#include <vector>

#include "core/api/project.hpp"

namespace joinscope {

/// All that can be edited in the sandbox. Each side has at least one point.
struct SandboxScene {
  /// The graph is built anew with every movement of the hand.
  static constexpr std::size_t kMostPoints = 1000;

  std::vector<QPointF> data;
  std::vector<QPointF> queries;
  double threshold = 1;

  [[nodiscard]] std::vector<QPointF>& points(Side side) {
    return side == Side::kData ? data : queries;
  }
  [[nodiscard]] const std::vector<QPointF>& points(Side side) const {
    return side == Side::kData ? data : queries;
  }
  [[nodiscard]] Workload workload() const;
  [[nodiscard]] QJsonObject to_json() const;
  bool operator==(const SandboxScene&) const = default;
};

SandboxScene starting_scene();
/// Nothing unless the workload is two small 2-D sets under L2.
std::optional<SandboxScene> scene_of(const Workload& workload, double threshold);
std::optional<SandboxScene> scene_of(const QJsonObject& json);

}  // namespace joinscope
