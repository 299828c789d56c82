#pragma once

#include <QCheckBox>
#include <array>

#include "ui/render/chart_view.hpp"
#include "ui/render/map_view.hpp"
#include "ui/traffic/traffic_layer.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/state_view.hpp"

namespace joinscope {

/// Where the whole join's work goes, and what the last change of its method did to that.
class TrafficView : public StateView {
 public:
  explicit TrafficView(AppState& state);

  [[nodiscard]] MapView& map() const { return *map_; }
  /// Its controls, which the owner places.
  [[nodiscard]] QWidget* switches() const { return bar_; }

 private:
  QWidget* make_side();
  /// A change of the method alone makes the earlier one the baseline.
  void follow_method();
  void draw() override;
  void draw_switches();
  void draw_map();
  void draw_sharing();
  [[nodiscard]] std::shared_ptr<const TrafficPicture> ask_picture();

  MapView* map_;
  QWidget* bar_ = new QWidget(this);
  std::array<QCheckBox*, 3> switches_{};
  Segmented* mode_ = new Segmented(tr("What the traffic map shows"));
  QLabel* summary_ = make_paragraph();
  ChartView* phases_ = new ChartView;
  ChartView* ranks_ = new ChartView;
  ChartView* sharing_ = new ChartView;

  std::pair<Project, JoinSpec> last_key_;
  std::optional<Method> baseline_method_;
  Derived<Traffic> traffic_ = derived<Traffic>(tr("Counting the traffic"));
  Derived<Traffic> baseline_ = derived<Traffic>(tr("Counting the traffic before the change"));
  Derived<TrafficPicture> picture_ = derived<TrafficPicture>({}, JobKind::kDrawing);
  Derived<std::vector<IcicleBox>> icicle_ = derived<std::vector<IcicleBox>>({}, JobKind::kDrawing);
};

}  // namespace joinscope
