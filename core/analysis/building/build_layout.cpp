#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "core/api/builds.hpp"
#include "core/graph/index.hpp"

namespace joinscope {

std::vector<std::pair<NodeId, Point2>> layout_around(const BuildRecord& record) {
  const NodeId centre = record.watch.node;
  const Space& space = record.index->space;
  // The base layer decides, as a node has one place on all layers.
  std::map<NodeId, double> bearings;
  std::vector<NodeId> kept;
  for (const BuildStep& step : record.steps) {
    if (step.node == centre && step.layer == 0 && step.act == BuildAct::kKeep)
      kept.push_back(step.other);
  }
  for (std::size_t i = 0; i < kept.size(); ++i) {
    bearings[kept[i]] =
        2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(kept.size());
  }
  // By the law of cosines, on either side of `anchor`.
  const auto turn_from = [&](NodeId anchor, NodeId node) {
    const double a = space.squared(centre, anchor);
    const double b = space.squared(centre, node);
    const double cosine =
        a * b > 0 ? (a + b - space.squared(anchor, node)) / (2 * std::sqrt(a * b)) : 1;
    const double angle = std::acos(std::clamp(cosine, -1.0, 1.0));
    bearings.emplace(node, bearings.at(anchor) + (node % 2 == 0 ? angle : -angle));
  };
  for (const BuildStep& step : record.steps) {
    if (step.node == centre && step.layer == 0 && step.act == BuildAct::kPrune && step.is_blocked())
      turn_from(step.via, step.other);
  }
  for (const BuildStep& step : record.steps) {
    if (step.node != centre && step.other != centre) continue;
    for (const NodeId node : {step.node, step.other, step.via}) {
      if (node == kNoNode || node == centre || bearings.contains(node)) continue;
      const auto anchor = std::ranges::min_element(
          kept, {}, [&](NodeId edge) { return space.squared(edge, node); });
      if (anchor == kept.end()) {
        bearings.emplace(node, static_cast<double>(bearings.size()) * std::numbers::phi);
      } else {
        turn_from(*anchor, node);
      }
    }
  }
  bearings[centre] = 0;
  std::vector<std::pair<NodeId, Point2>> places;
  for (const auto& [node, bearing] : bearings) {
    const double radius = std::sqrt(space.squared(centre, node));
    places.emplace_back(node, Point2{static_cast<float>(radius * std::cos(bearing)),
                                     static_cast<float>(radius * std::sin(bearing))});
  }
  return places;
}

}  // namespace joinscope
