#pragma once

#include "ui/widgets/colouring.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope {

/// Tells `maps` whenever `view` starts and stops showing, as a view that draws their projection
/// must.
void watch_projection(QWidget& view, ProjectionSource& maps);

/// Whose searches a map shows. The colours of the state's join would mislead beside another's.
enum class Shows : std::uint8_t { kOwnMethod, kOtherMethod };

/// The state's projection in the state's look: coloured, and with scenery that follows the zoom.
/// A lasso selects rows. Explore, Results, Compare and Sets all show one.
class DataMap : public TraversalMap {
  Q_OBJECT

 public:
  explicit DataMap(AppState& state, Shows shows = Shows::kOwnMethod);

  /// What the colours of the cloud mean.
  [[nodiscard]] const std::vector<MapKey>& colour_keys() const { return colour_keys_; }
  /// The contours, names, thumbnails and cells that are drawn now.
  [[nodiscard]] const MapLayer& scenery() const { return scenery_; }

 signals:
  /// Its places or its colours.
  void cloud_changed();

 protected:
  /// Works the colours out anew, in the background.
  void recolour();
  virtual void adjust(ColouringInputs& /*inputs*/) const {}
  void showEvent(QShowEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

  AppState& state_;

 private:
  static constexpr int kSceneryLevel = 1;

  void draw_ground() override;
  /// Null while run() is of other rows than the state has.
  [[nodiscard]] QueryRunPtr fitting_run() const;
  void take_places();
  void take_colours(const ColouredCloud& coloured);
  void renew_scenery();
  void set_scenery(MapLayer layer);
  void select_within(const QPolygonF& outline);

  Shows shows_;
  std::vector<MapKey> colour_keys_;
  bool colours_outdated_ = true;
  Job colour_job_;
  MapLayer scenery_;
  /// The run and its missed row that the scenery was last told of.
  std::pair<QueryRunPtr, RowId> search_{nullptr, kNoRow};
  Job scenery_job_;
};

}  // namespace joinscope
