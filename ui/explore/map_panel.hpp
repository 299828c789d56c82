#pragma once

#include <QStackedWidget>
#include <functional>

#include "ui/state/diagnosis.hpp"
#include "ui/widgets/view_chooser.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

class CentredView;
class ExploreMap;
class MapControls;
class MapView;
class NodeInspector;
class TrafficView;
class TreeView;

/// The views of the search, with the node inspector beside them, under the controls that choose and
/// dress them.
class MapPanel : public QWidget {
 public:
  MapPanel(AppState& state, Diagnosis& diagnosis);

  [[nodiscard]] ExploreMap& map() const { return *map_; }
  void show_map();
  /// Shows the map with the spanning tree, until the map is told that it is lent no longer.
  void show_tree();

  /// Hears whether the view that shows is one of a single search, and so follows the timeline.
  std::function<void(bool)> view_changed;

 private:
  QLayout* make_tools();
  QAction* add_layer_switch(const QString& text, Qt::Key key, bool on = false);
  [[nodiscard]] MapView& shown_view() const;
  void apply_choices();
  void show_waiting();
  void pick(RowRef row);
  [[nodiscard]] Section save() const;
  void restore(const Section& section);

  AppState& state_;
  Diagnosis& diagnosis_;
  TreeView* search_tree_;
  NodeInspector* node_;
  ExploreMap* map_;
  MapControls* controls_;
  CentredView* centred_;
  TrafficView* traffic_;
  QStackedWidget* views_ = new QStackedWidget;
  /// `views_` has a widget for each, in this order.
  ViewChooser* view_ =
      new ViewChooser(this, {View::kTree, View::kMap, View::kCentred, View::kTraffic});
  QAction* edges_;
  QAction* tree_;
  QAction* ood_circles_;
  QAction* lasso_;
  QAction* whole_;
};

}  // namespace joinscope
