#include "ui/learn/sandbox.hpp"

#include <QJsonArray>
#include <QLineF>
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/support/random.hpp"

namespace joinscope {
namespace {

VectorSetPtr set_from(const std::vector<QPointF>& points, const char* title) {
  Buffer<float> values;
  for (const QPointF point : points) {
    values.insert(values.end(), {static_cast<float>(point.x()), static_cast<float>(point.y())});
  }
  return share(VectorSet(2, std::move(values), {.title = title}));
}

std::vector<QPointF> points_from(const VectorSet& set) {
  std::vector<QPointF> points;
  for (RowId row = 0; row < set.rows(); ++row) {
    std::array<float, 2> point{};
    set.copy_row(row, point);
    if (!set.excluded(row)) points.emplace_back(point[0], point[1]);
  }
  return points;
}

std::vector<QPointF> points_from(const QJsonArray& list) {
  std::vector<QPointF> points;
  for (const QJsonValue point : list) points.emplace_back(point[0].toDouble(), point[1].toDouble());
  return points;
}

QJsonArray list_of(const std::vector<QPointF>& points) {
  QJsonArray list;
  for (const QPointF point : points) list.append(QJsonArray{point.x(), point.y()});
  return list;
}

std::optional<SandboxScene> if_editable(SandboxScene scene) {
  const bool fits = !scene.data.empty() && !scene.queries.empty() && scene.threshold > 0 &&
                    scene.data.size() + scene.queries.size() <= SandboxScene::kMostPoints;
  return fits ? std::optional(std::move(scene)) : std::nullopt;
}

}  // namespace

Workload SandboxScene::workload() const {
  return make_workload(set_from(queries, "Sandbox queries"), set_from(data, "Sandbox data"));
}

QJsonObject SandboxScene::to_json() const {
  return {{"data", list_of(data)}, {"queries", list_of(queries)}, {"threshold", threshold}};
}

SandboxScene starting_scene() {
  SandboxScene scene{.queries = {{78, 44}, {22, 18}, {30, 50}}, .threshold = 14};
  Random random(1);
  while (scene.data.size() < 40) {
    const QPointF point{std::round(100 * random.uniform()), std::round(64 * random.uniform())};
    const auto crowds = [&](QPointF other) { return QLineF(point, other).length() < 7; };
    if (std::ranges::none_of(scene.data, crowds) && std::ranges::none_of(scene.queries, crowds)) {
      scene.data.push_back(point);
    }
  }
  return scene;
}

std::optional<SandboxScene> scene_of(const Workload& workload, double threshold) {
  if (workload.data->dimension() != 2 || workload.metric != Metric::kL2 || workload.self_join() ||
      workload.data->rows() + workload.queries->rows() > SandboxScene::kMostPoints) {
    return std::nullopt;
  }
  return if_editable({points_from(*workload.data), points_from(*workload.queries), threshold});
}

std::optional<SandboxScene> scene_of(const QJsonObject& json) {
  return if_editable({points_from(json["data"].toArray()), points_from(json["queries"].toArray()),
                      json["threshold"].toDouble()});
}

}  // namespace joinscope
