#pragma once

#include <string>
#include <vector>

#include "ui/render/cloud.hpp"
#include "ui/render/map_layer.hpp"
#include "ui/render/theme.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

struct ColourChoice {
  Colouring colouring;
  QString title;
  std::string column;

  [[nodiscard]] bool is_of(const MapLook& look) const {
    return colouring == look.colouring && column == look.column;
  }
  [[nodiscard]] MapLook put_on(MapLook look) const {
    look.colouring = colouring;
    look.column = column;
    return look;
  }
  bool operator==(const ColourChoice&) const = default;
};

/// The colourings that apply to the state's rows and method.
std::vector<ColourChoice> colour_choices(const AppState& state);

/// All that the colours of a map depend on, as values that a job can take along.
struct ColouringInputs {
  /// Takes them from the state and the theme. There must be a project and a projection.
  explicit ColouringInputs(AppState& state);

  Colouring colouring;
  std::string column;
  ProjectionPtr map;
  Workload workload;
  std::shared_ptr<const OodScores> ood;
  double ood_cutoff;
  std::shared_ptr<const CellJoin> cells;
  JoinRunPtr join;
  std::shared_ptr<const QueryRecalls> recalls;
  /// These rows stand out, and the legend calls them so.
  Selection selection;
  QString selection_key;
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
