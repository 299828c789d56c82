#pragma once

#include <QComboBox>
#include <QStackedWidget>
#include "ui/state/diagnosis.hpp"
#include "ui/widgets/view_chooser.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

class CentredView;
class ExploreMap;
class MapView;
class NodeInspector;
class TreeView;

/// The views of the search, with the node inspector beside them, under the controls that choose and
/// dress them.
class MapPanel : public QWidget {
 public:
  MapPanel(AppState& state, Diagnosis& diagnosis);

  [[nodiscard]] ExploreMap& map() const { return *map_; }
  void show_map();
  /// Turns the spanning tree on, on the map.
  void show_tree();

 private:
  void connect_choosers();
  QLayout* make_tools();
  QAction* add_layer_switch(const QString& text, Qt::Key key, bool on = false);
  [[nodiscard]] MapView& shown_view() const;
  void apply_choices();
  void show_projection();
  void show_waiting();
  void pick(RowRef row);
  void load_coordinates();
  [[nodiscard]] Section save() const;
  void restore(const Section& section);

  AppState& state_;
  Diagnosis& diagnosis_;
  TreeView* search_tree_;
  NodeInspector* node_;
  ExploreMap* map_;
  CentredView* centred_;
  QStackedWidget* views_ = new QStackedWidget;
  /// `views_` has a widget for each, in this order.
  ViewChooser* view_ = new ViewChooser(this, {View::kTree, View::kMap, View::kCentred});
  Segmented* projection_ = new Segmented(tr("Projection"));
  QComboBox* colouring_ = new QComboBox;
  QAction* edges_;
  QAction* tree_;
  QAction* ood_circles_;
  QAction* lasso_;
  QAction* whole_;
  Job coordinates_job_;
};

}  // namespace joinscope
