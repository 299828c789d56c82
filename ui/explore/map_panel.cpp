#include "ui/explore/map_panel.hpp"

#include <QMenu>
#include <array>

#include "core/api/project.hpp"
#include "ui/explore/explore_map.hpp"
#include "ui/explore/map_controls.hpp"
#include "ui/search/node_inspector.hpp"
#include "ui/search/tree_view.hpp"
#include "ui/traffic/traffic_view.hpp"
#include "ui/widgets/centred_view.hpp"
#include "ui/widgets/lasso.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/map_menu.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

bool takes_part_in(const QueryRunPtr& run, RowRef row) {
  const NodeId node = run && run->trace().config.walks() ? node_of(*run, row) : kNoNode;
  return node != kNoNode && std::ranges::count(run->trace().events, node, &TraceEvent::node) > 0;
}

}  // namespace

MapPanel::MapPanel(AppState& state, Diagnosis& diagnosis)
    : state_(state),
      diagnosis_(diagnosis),
      search_tree_(new TreeView(state.jobs())),
      node_(new NodeInspector(state)),
      map_(new ExploreMap(state, diagnosis)),
      controls_(new MapControls(state)),
      centred_(new CentredView(state.jobs())),
      traffic_(new TrafficView(state)),
      edges_(add_layer_switch(tr("Graph edges around the selection"), Qt::Key_E)),
      tree_(add_layer_switch(tr("Spanning tree of the queries"), Qt::Key_S)),
      ood_circles_(add_layer_switch(tr("The two distances of the OOD score"), Qt::Key_O, true)),
      lasso_(make_action(this, tr("Lasso"), "lasso", Qt::Key_L)),
      whole_(make_action(this, tr("Show the whole map"), "whole", Qt::Key_A)) {
  centred_->follow(state, diagnosis);
  search_tree_->follow(state, diagnosis);
  for (TraceView* view : std::array<TraceView*, 3>{search_tree_, map_, centred_}) {
    views_->addWidget(view);
    connect(view, &MapView::picked, this, &MapPanel::pick);
    connect(node_, &NodeInspector::row_changed, view,
            [this, view] { view->set_marked(node_->row()); });
  }
  views_->addWidget(traffic_);
  connect(&traffic_->map(), &MapView::picked, node_, &NodeInspector::set_row);
  connect(view_, &Segmented::chosen, this, &MapPanel::apply_choices);
  QWidget* bar =
      holder(make_row({view_, gap(6), controls_, traffic_->switches(), kStretch, make_tools()},
                      {.spacing = 2, .margins = {8, 4, 6, 5}}),
             "bar");
  setLayout(make_column({bar, wide(make_row({wide(views_), node_}))}, {.spacing = 0}));

  connect(node_, &NodeInspector::row_changed, this, [this] {
    if (node_->row() && node_->row()->side == Side::kData) state_.ask_about(node_->row()->row);
  });
  connect(&state.projections(), &ProjectionSource::changed, this, &MapPanel::show_waiting);
  state.follow(this, &MapPanel::show_waiting,
               {&AppState::run_changed, &AppState::inputs_changed, &AppState::pause_changed,
                &AppState::settings_changed});
  state.add_section(
      this, "explore", [this] { return save(); },
      [this](const Section& section) { restore(section); });
  apply_choices();
}

QLayout* MapPanel::make_tools() {
  QToolButton* layers = make_menu_button(tr("Layers"), "layers", tr("Edges and other layers"));
  layers->menu()->addActions({edges_, tree_, ood_circles_});
  add_map_layers(*layers->menu(), state_, *map_);
  QAction* frame = add_command(this, tr("Frame the traversal"), "frame", Qt::Key_F,
                               [this] { shown_view().frame_subject(); });
  lasso_->setCheckable(true);

  connect_lasso(lasso_, map_);
  connect(whole_, &QAction::triggered, map_, &MapView::frame_all);
  const auto add_zoom = [this](const QString& text, const QList<QKeySequence>& keys,
                               double factor) {
    QAction* zoom = add_command(this, text, {}, {}, [this, factor] {
      shown_view().zoom(factor, QRectF(shown_view().rect()).center());
    });
    zoom->setShortcuts(keys);
  };
  add_zoom(tr("Zoom in"), {Qt::Key_Plus, Qt::Key_Equal}, 1.4);
  add_zoom(tr("Zoom out"), {Qt::Key_Minus}, 1 / 1.4);
  QToolButton* lasso = make_tool_button(lasso_);
  QToolButton* whole = make_tool_button(whole_);
  // A tool shows only in the views that it applies to.
  connect(edges_, &QAction::enabledChanged, layers, &QWidget::setVisible);
  connect(lasso_, &QAction::enabledChanged, lasso, &QWidget::setVisible);
  connect(whole_, &QAction::enabledChanged, whole, &QWidget::setVisible);
  return make_row({layers, lasso, whole, make_tool_button(frame)});
}

QAction* MapPanel::add_layer_switch(const QString& text, Qt::Key key, bool on) {
  QAction* action = make_action(this, text, {}, key);
  action->setCheckable(true);
  action->setChecked(on);
  connect(action, &QAction::toggled, this, &MapPanel::apply_choices);
  return action;
}

MapView& MapPanel::shown_view() const {
  if (view_->view() == View::kTraffic) return traffic_->map();
  return *static_cast<MapView*>(views_->currentWidget());
}

void MapPanel::show_map() {
  view_->set_view(View::kMap);
  apply_choices();
}

void MapPanel::show_tree() {
  map_->set_tree_lent(true);
  show_map();
}

void MapPanel::apply_choices() {
  const bool on_map = view_->view() == View::kMap;
  views_->setCurrentIndex(view_->current());
  const bool on_traffic = view_->view() == View::kTraffic;
  controls_->setVisible(on_map);
  traffic_->switches()->setVisible(on_traffic);
  if (view_changed) view_changed(!on_traffic);
  for (QAction* action : {lasso_, whole_, tree_}) action->setEnabled(on_map);
  ood_circles_->setEnabled(view_->view() == View::kCentred);
  edges_->setEnabled(view_->view() != View::kTree && !on_traffic);
  map_->set_edges(edges_->isChecked() ? EdgesShown::kAroundQuery : EdgesShown::kNone);
  map_->set_tree_shown(tree_->isChecked());
  centred_->set_edges(edges_->isChecked());
  centred_->set_ood_circles(ood_circles_->isChecked());
}

void MapPanel::show_waiting() {
  QString message;
  if (!state_.pause_reason().isEmpty() && !state_.run_is_current()) {
    message = tr("Work has stopped. Press “Run it” above, or change the settings.");
  } else if (!state_.inputs()) {
    message = state_.config().probes()
                  ? tr("Sorting the rows into cells…")
                  : tr("Building the index: the graph that the searches will walk…");
  } else if (!state_.run()) {
    message = tr("Looking for a query worth watching…");
  }
  search_tree_->set_message(message);
  centred_->set_message(message);
  const bool projected = state_.projections().projection() != nullptr;
  map_->set_message(message.isEmpty() && !projected ? tr("Projecting the map…") : message);
}

void MapPanel::pick(RowRef row) {
  const Workload& workload = state_.workload();
  const auto misses = diagnosis_.misses();
  const bool missed =
      row.side == Side::kData && std::ranges::binary_search(misses, row.row, {}, &Miss::row);
  // On the map, a query that has no part in this search is asking for its own.
  const bool is_query = row.side == query_ref(workload, 0).side;
  if (view_->view() == View::kMap && is_query && !missed && !takes_part_in(state_.run(), row))
    return state_.select_query(row.row);
  if (missed) {
    diagnosis_.choose(row.row);
  } else if (row.side == Side::kData && !is_query && view_->view() == View::kMap) {
    state_.set_selection({row_title(workload, row), {}, {row.row}});
  }
  node_->set_row(row);
}

Section MapPanel::save() const {
  return {{{"view", kViews.at(static_cast<std::size_t>(view_->view())).name},
           {"map", controls_->save()},
           {"edges", edges_->isChecked()},
           {"tree", tree_->isChecked()},
           {"ood_rings", ood_circles_->isChecked()}}};
}

void MapPanel::restore(const Section& section) {
  const QJsonObject& values = section.values;
  controls_->restore(values);
  edges_->setChecked(values["edges"].toBool());
  tree_->setChecked(values["tree"].toBool());
  ood_circles_->setChecked(values["ood_rings"].toBool(true));
  const std::size_t dimension = state_.project() ? state_.workload().data->dimension() : 0;
  view_->set_view(view_named(values["view"].toString()).value_or(usual_view(dimension)));
  apply_choices();
}

}  // namespace joinscope
