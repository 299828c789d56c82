#pragma once

#include <cstdint>

#include "ui/state/app_state.hpp"
#include "ui/widgets/trace_view.hpp"

namespace joinscope {

/// Which of the graph's edges lie under the traversal.
enum class EdgesShown : std::uint8_t { kNone, kAroundQuery, kAll };

/// A run on a projection, over the cloud of all rows. The camera frames the traversal.
class TraversalMap : public TraceView {
 public:
  /// More edges than this make no picture.
  static constexpr std::size_t kMostEdges = 20'000;

  explicit TraversalMap(Jobs& jobs, QWidget* parent = nullptr);

  /// Shows the cloud in the plain colours of the two sides. May be null.
  void set_projection(const ProjectionPtr& projection);
  /// The same with colours of the caller's, who renews them when the theme changes.
  void set_coloured_cloud(CloudPtr cloud);
  void set_run(QueryRunPtr run);
  void set_edges(EdgesShown edges);
  /// With kAroundQuery, the edges of these rows are drawn too.
  void set_selected_rows(std::vector<RowRef> rows);
  /// The camera keeps these rows in view along with the traversal.
  void set_also_framed(std::vector<RowRef> rows);
  /// The camera closes in on what the search has yet to do at `step`, and with `closely` keeps
  /// that step's own node in view. A step past the end, like another run, frames it all.
  void track(std::size_t step, bool closely);
  /// From now on, takes its projection, run and step from `state`.
  void follow(AppState& state);

  [[nodiscard]] std::optional<QPointF> place_of(NodeId node) const override;
  [[nodiscard]] std::optional<QPointF> place_of(RowRef row) const;

 protected:
  void draw_ground() override;

 private:
  [[nodiscard]] std::optional<QPointF> query_place() const override;
  void show_cloud(CloudPtr cloud);
  void add_edges(MapLayer& layer) const;
  [[nodiscard]] QRectF traversal_bounds() const;

  bool plain_colours_ = false;
  EdgesShown edges_ = EdgesShown::kNone;
  std::vector<RowRef> selected_;
  std::vector<RowRef> also_framed_;
  std::size_t first_framed_step_ = 0;
  NodeId tracked_node_ = kNoNode;
};

}  // namespace joinscope
