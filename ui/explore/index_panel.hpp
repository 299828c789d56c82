#pragma once

#include <array>

#include "ui/state/app_state.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

/// What is loaded, and those of the indexes and switches that the method has.
QWidget* make_set_up_panel(AppState& state);

/// The kind of graph, and each index with its figures or a button that builds it.
class IndexPanel : public QWidget {
 public:
  explicit IndexPanel(AppState& state);

 private:
  struct Row {
    QLabel* name;
    QLabel* figures;
    QPushButton* build;
  };

  void show_indexes();
  void build(IndexRole role);

  AppState& state_;

  /// In the order of IndexRole.
  std::array<Row, 3> rows_{};
  Job build_job_;
};

}  // namespace joinscope
