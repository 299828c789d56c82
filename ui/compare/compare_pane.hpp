#pragma once

#include <QWidget>
#include <optional>

#include "ui/compare/comparison.hpp"
#include "ui/render/map_layer.hpp"

class QLabel;
class QStackedWidget;

namespace joinscope {

class CentredView;
class TraceView;
class TraversalMap;

/// One side of the comparison: its method, its traversal, and what it is doing at the play head.
class ComparePane : public QWidget {
 public:
  ComparePane(AppState& state, Comparison& comparison, std::size_t side);

  void link_cameras(ComparePane& other);
  void set_centred(bool centred);
  void set_edges(bool shown);
  /// Of its traversal. The view shows none itself.
  [[nodiscard]] std::vector<MapKey> legend() const;
  [[nodiscard]] TraceView& view() const;

 private:
  QWidget* make_header();
  void show_run();
  void show_step();

  AppState& state_;
  Comparison& comparison_;
  std::size_t side_;
  TraversalMap* map_;
  CentredView* centred_;
  QStackedWidget* views_;
  QLabel* figures_;
  QLabel* sentence_;
  /// Taken when the circle is let go, so that the layout does not shift under the pointer.
  std::optional<double> dragged_threshold_;
};

}  // namespace joinscope
