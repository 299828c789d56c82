#pragma once

#include <memory>
#include <optional>

#include "ui/search/tree_plot.hpp"
#include "ui/state/diagnosis.hpp"
#include "ui/widgets/trace_view.hpp"

namespace joinscope {

using SearchTreePtr = std::shared_ptr<const SearchTree>;

/// A run as a tree that fills the view, with a line for its question that can be dragged.
class TreeView : public TraceView {
  Q_OBJECT

 public:
  explicit TreeView(Jobs& jobs, QWidget* parent = nullptr);

  /// The tree is of this run. Either may be null.
  void set_run(QueryRunPtr run, SearchTreePtr tree);
  [[nodiscard]] const SearchTreePtr& tree() const { return tree_; }
  /// From now on, lays out the run of `state` while it is showing, and drags its question.
  void follow(AppState& state, Diagnosis& diagnosis);

  [[nodiscard]] std::optional<QPointF> place_of(NodeId node) const override;
  /// In the plane. It needs a tree.
  [[nodiscard]] double height_of(double distance) const { return plot().height_of(distance); }
  [[nodiscard]] std::vector<MapKey> keys() const override;

 signals:
  /// A threshold comes with each move, and k when the line is let go.
  void question_dragged(const joinscope::Question& question);

 protected:
  void showEvent(QShowEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  [[nodiscard]] std::optional<QPointF> query_place() const override;
  void draw_ground() override;
  void draw_search() override;
  [[nodiscard]] TreePlot plot() const;
  /// The pixels that the plot takes while the camera is at rest.
  [[nodiscard]] QRectF plot_pixels() const;
  void drag_to(QPointF world);
  void let_go();
  void lay_out();

  SearchTreePtr tree_;
  /// While the line is held, the scale stays, so that it does not shift under the pointer.
  std::optional<double> dragged_;
  Diagnosis* diagnosis_ = nullptr;
  Derived<SearchTree> laid_out_;
};

}  // namespace joinscope
