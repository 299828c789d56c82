#pragma once

#include "core/api/explain.hpp"
#include "core/api/indexes.hpp"
#include "ui/state/app_state.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

class ChartView;
class CountRow;

/// The health of the graph that the settings walk, checked while it is showing. A click on a bar
/// or a fault selects those nodes.
class HealthPanel : public QWidget {
  Q_OBJECT

 public:
  explicit HealthPanel(AppState& state);

 signals:
  /// The selection has been set to nodes that may lie anywhere on the map.
  void selected();

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  void show_health();
  void select_nodes(const QString& title, const std::vector<NodeId>& nodes);

  AppState& state_;
  QLabel* summary_ = named(make_paragraph({}, "muted"), tr("The graph's figures"));
  ChartView* degrees_;
  CountRow* unreachable_;
  CountRow* without_incoming_;
  CountRow* without_data_;
  Derived<GraphHealth> health_;
};

}  // namespace joinscope
