#pragma once

#include <memory>
#include <optional>

#include "core/api/centred_layout.hpp"
#include "core/api/explain.hpp"
#include "ui/state/diagnosis.hpp"
#include "ui/widgets/trace_view.hpp"

namespace joinscope {

using CentredLayoutPtr = std::shared_ptr<const CentredLayout>;

/// A run with its query in the middle and each point at its true distance, so that the threshold
/// is a circle. That can be dragged.
class CentredView : public TraceView {
  Q_OBJECT

 public:
  explicit CentredView(Jobs& jobs, QWidget* parent = nullptr);

  /// The layout is of this run's query on this run's graph. Either may be null.
  void set_run(QueryRunPtr run, CentredLayoutPtr layout);
  [[nodiscard]] const CentredLayoutPtr& centred() const { return layout_; }
  /// The graph's edges among the points in and near the range.
  void set_edges(bool shown);
  /// Circles for the two distances of the query's OOD score, where the run has one.
  void set_ood_circles(bool shown);
  /// From now on, lays out the run of `state` while it is showing, and drags its threshold.
  void follow(AppState& state, Diagnosis& diagnosis);

  [[nodiscard]] std::optional<QPointF> place_of(NodeId node) const override;
  [[nodiscard]] std::vector<MapKey> keys() const override;

 signals:
  void threshold_dragged(double threshold);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  [[nodiscard]] std::optional<QPointF> query_place() const override;
  void draw_ground() override;
  [[nodiscard]] std::optional<double> radius_of_distance(double distance) const override {
    return layout_->scale.position(distance);
  }
  [[nodiscard]] double threshold() const;
  void drag_to(QPointF world);
  void lay_out();
  [[nodiscard]] QString explanation() const;
  void add_regions(MapLayer& layer) const;
  void add_threshold(MapLayer& layer) const;
  void add_scale(MapLayer& layer) const;
  void add_points(MapLayer& layer) const;
  void add_ood_circles(MapLayer& layer) const;
  [[nodiscard]] const OodScore* ood_score() const;
  [[nodiscard]] double subject_radius() const;

  CentredLayoutPtr layout_;
  bool edges_ = false;
  bool ood_circles_ = true;
  /// While the circle is held, the layout stays, so that the scale does not shift under it.
  std::optional<double> dragged_;
  Diagnosis* diagnosis_ = nullptr;
  Derived<CentredLayout> laid_out_;
};

}  // namespace joinscope
