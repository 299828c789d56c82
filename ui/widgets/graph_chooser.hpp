#pragma once

#include "ui/state/app_state.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

/// The kind of graph to walk. An imported one is on offer wherever the data has it.
class GraphChooser : public Segmented {
  Q_OBJECT

 public:
  /// Of the window's own spec.
  explicit GraphChooser(AppState& state);
  /// Of another: it shows nothing until show_kind(), and only emits chosen().
  explicit GraphChooser(const QString& name);

  /// It hides for a method that walks no graph.
  void show_kind(const Project& project, const JoinSpec& spec);
};

}  // namespace joinscope
