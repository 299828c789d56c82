#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/api/explain.hpp"
#include "ui/render/map_view.hpp"
#include "ui/state/play_head.hpp"

namespace joinscope {

/// A MapView that replays a run. Subclasses say where nodes lie.
class TraceView : public MapView {
 public:
  /// The levels in use. Others may add layers at any level between, under or over these.
  static constexpr int kGroundLevel = 10;
  static constexpr int kTraversalLevel = 20;
  static constexpr int kMissLevel = 30;

  [[nodiscard]] const QueryRunPtr& run() const { return run_; }
  [[nodiscard]] std::size_t step() const { return step_; }
  /// A step past the run's end shows the end.
  void set_step(std::size_t step);
  /// Draws the way to this miss of the run, from the step that lost it on. It may be null, and is
  /// copied; another run clears it.
  void set_miss(const Miss* miss);
  /// What the legend tells after the traversal's own roles.
  void set_extra_legend(std::vector<MapKey> entries);
  /// Off for a view that shares its legend with another.
  void set_legend_shown(bool shown);
  /// Draws a circle round this row, if the view shows it.
  void set_marked(std::optional<RowRef> row);
  /// What its marks of the search mean, the most telling first. The legend has the first few.
  [[nodiscard]] virtual std::vector<MapKey> keys() const;
  /// Nothing for a node that the view does not show.
  [[nodiscard]] virtual std::optional<QPointF> place_of(NodeId node) const = 0;

 protected:
  TraceView(Jobs& jobs, QWidget* parent);

  /// At the present step. It may be null.
  void show_run(QueryRunPtr run);
  /// Draws everything anew, as after a change of the places or the theme.
  void refresh();
  /// Nothing while the run cannot be drawn.
  [[nodiscard]] virtual std::optional<QPointF> query_place() const = 0;
  /// Sets the ground layer, the note and the camera's subject.
  virtual void draw_ground() = 0;
  /// Where a distance from the query is a circle in this view, its radius.
  [[nodiscard]] virtual std::optional<double> radius_of_distance(double /*distance*/) const {
    return std::nullopt;
  }
  /// Draws what depends on the step.
  void draw_step();
  /// Its main part: the layers of the traversal and the miss.
  virtual void draw_search();
  [[nodiscard]] const Miss* miss() const { return miss_ ? &*miss_ : nullptr; }
  [[nodiscard]] bool finished() const;
  [[nodiscard]] int legend_height() const {
    return posing() ? 0 : MapFooter{shown_keys_}.height(width());
  }

  /// As Places::route.
  std::function<QPolygonF(QPointF from, QPointF to)> edge_route_;

 private:
  QueryRunPtr run_;
  std::size_t step_ = SIZE_MAX;
  std::optional<Miss> miss_;
  std::optional<RowRef> marked_;
  std::vector<MapKey> extra_legend_;
  std::vector<MapKey> shown_keys_;
  bool legend_shown_ = true;
};

}  // namespace joinscope
