#pragma once

#include <cstdint>
#include <vector>

#include "ui/render/cloud.hpp"
#include "ui/render/map_layer.hpp"
#include "ui/render/theme.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

enum class Colouring : std::uint8_t { kSet, kLabel, kOod, kRecall, kSteps };

/// All that the colours of a map depend on, as values that a job can take along.
struct ColouringInputs {
  /// Takes them from the state and the theme. There must be a project and a projection.
  ColouringInputs(AppState& state, Colouring chosen);

  Colouring colouring;
  ProjectionPtr map;
  Workload workload;
  std::shared_ptr<const OodScores> ood;
  double ood_cutoff;
  JoinRunPtr join;
  std::shared_ptr<const QueryRecalls> recalls;
  Selection selection;
  /// Drawn as edges where it is set, with its first `done` queries marked.
  std::shared_ptr<const QueryTree> tree;
  std::size_t done = 0;

  Colours colours;
  std::vector<QColor> ramp;
  std::vector<QColor> categories;
};

struct ColouredCloud {
  CloudPtr cloud;
  std::vector<MapKey> legend;
};

ColouredCloud colour_cloud(const ColouringInputs& inputs);

}  // namespace joinscope
