#pragma once

#include <QLabel>
#include <QStackedWidget>

#include "ui/compare/comparison.hpp"
#include "ui/search/tree_view.hpp"
#include "ui/widgets/centred_view.hpp"
#include "ui/widgets/data_map.hpp"
#include "ui/widgets/view_chooser.hpp"

namespace joinscope {

/// One side of the comparison: its method, its traversal, and what it is doing at the play head.
class ComparePane : public QWidget {
 public:
  ComparePane(AppState& state, Comparison& comparison, std::size_t side);

  void link_cameras(ComparePane& other);
  void set_view(View view);
  void set_edges(bool shown);
  /// Of its traversal. The view shows none itself.
  [[nodiscard]] std::vector<MapKey> legend() const;
  [[nodiscard]] TraceView& view() const {
    return *static_cast<TraceView*>(views_->currentWidget());
  }

 private:
  QWidget* make_header();
  void show_run();
  void show_step();

  AppState& state_;
  Comparison& comparison_;
  std::size_t side_;
  TreeView* tree_;
  DataMap* map_;
  CentredView* centred_;
  QStackedWidget* views_ = new QStackedWidget;
  QLabel* figures_;
  QLabel* sentence_;
  /// Taken when the circle or line is let go, so that the layout does not shift under the pointer.
  std::optional<Question> dragged_;
};

}  // namespace joinscope
