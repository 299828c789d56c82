#include "ui/explore/map_panel.hpp"

#include <QMenu>
#include <array>

#include "core/api/project.hpp"
#include "ui/explore/explore_map.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/search/node_inspector.hpp"
#include "ui/search/tree_view.hpp"
#include "ui/widgets/centred_view.hpp"
#include "ui/widgets/lasso.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

constexpr std::array kOfferedMaps{ProjectionKind::kPca, ProjectionKind::kTsne,
                                  ProjectionKind::kOwn};
/// As in project files, in the order of Colouring.
constexpr std::array kColouringNames{"set", "label", "ood", "recall", "steps"};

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
      centred_(new CentredView(state.jobs())),
      edges_(add_layer_switch(tr("Graph edges around the selection"), Qt::Key_E)),
      tree_(add_layer_switch(tr("Spanning tree of the queries"), Qt::Key_S)),
      ood_circles_(add_layer_switch(tr("The two distances of the OOD score"), Qt::Key_O, true)),
      lasso_(make_action(this, tr("Lasso"), "lasso", Qt::Key_L)),
      whole_(make_action(this, tr("Show the whole map"), "whole", Qt::Key_A)),
      coordinates_job_(state.jobs(), tr("Reading coordinates")) {
  centred_->follow(state, diagnosis);
  search_tree_->follow(state, diagnosis);
  for (TraceView* view : std::array<TraceView*, 3>{search_tree_, map_, centred_}) {
    views_->addWidget(view);
    connect(view, &MapView::picked, this, &MapPanel::pick);
    connect(node_, &NodeInspector::row_changed, view,
            [this, view] { view->set_marked(node_->row()); });
  }
  connect_choosers();
  QWidget* bar =
      holder(make_row({view_, gap(6), projection_, gap(6), colouring_, kStretch, make_tools()},
                      {.spacing = 2, .margins = {8, 4, 6, 5}}),
             "bar");
  setLayout(make_column({bar, wide(make_row({wide(views_), node_}))}, {.spacing = 0}));

  connect(node_, &NodeInspector::row_changed, this, [this] {
    if (node_->row() && node_->row()->side == Side::kData) state_.ask_about(node_->row()->row);
  });
  connect(&state.projections(), &ProjectionSource::changed, this, &MapPanel::show_projection);
  connect(&state.projections(), &ProjectionSource::changed, this, &MapPanel::show_waiting);
  state.follow(this, &MapPanel::show_waiting,
               {&AppState::run_changed, &AppState::inputs_changed, &AppState::pause_changed,
                &AppState::settings_changed});
  connect(&state, &AppState::project_changed, this, [this] { coordinates_job_.cancel(); });
  state.add_section(
      this, "explore", [this] { return save(); },
      [this](const Section& section) { restore(section); });
  apply_choices();
}

void MapPanel::connect_choosers() {
  projection_->add(tr("PCA"), tr("The two directions of most variance"));
  projection_->add(tr("t-SNE"), tr("Keeps near rows together. It refines in the background."));
  projection_->add(tr("Own…"), tr("Two columns of coordinates from your own files"));
  colouring_->addItems({tr("Colour by set"), tr("Colour by label"), tr("Colour by OOD score"),
                        tr("Colour by recall"), tr("Colour by steps")});
  colouring_->setFocusPolicy(Qt::TabFocus);
  colouring_->setMinimumWidth(60);
  name_control(colouring_, tr("Colouring"), tr("What the colours of the cloud mean (C)"));

  connect(view_, &Segmented::chosen, this, &MapPanel::apply_choices);
  connect(colouring_, &QComboBox::currentIndexChanged, this, &MapPanel::apply_choices);
  connect(projection_, &Segmented::chosen, this, [this](int index) {
    ProjectionSource& maps = state_.projections();
    const ProjectionKind kind = kOfferedMaps.at(index);
    // Pressed a second time, Own asks for other files.
    if (kind == ProjectionKind::kOwn && (!maps.has_own() || maps.kind() == kind)) {
      load_coordinates();
    } else {
      maps.choose(kind);
    }
    show_projection();
  });
  add_command(this, tr("Next colouring"), {}, Qt::Key_C, [this] {
    colouring_->setCurrentIndex((colouring_->currentIndex() + 1) % colouring_->count());
  });
  add_command(this, tr("PCA or t-SNE"), {}, Qt::Key_P,
              [this] { projection_->button(projection_->current() == 0 ? 1 : 0)->click(); });
}

QLayout* MapPanel::make_tools() {
  QToolButton* layers = make_menu_button(tr("Layers"), "layers", tr("Edges and other layers"));
  layers->menu()->addActions({edges_, tree_, ood_circles_});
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
  return make_row(
      {layers, make_tool_button(lasso_), make_tool_button(whole_), make_tool_button(frame)});
}

QAction* MapPanel::add_layer_switch(const QString& text, Qt::Key key, bool on) {
  QAction* action = make_action(this, text, {}, key);
  action->setCheckable(true);
  action->setChecked(on);
  connect(action, &QAction::toggled, this, &MapPanel::apply_choices);
  return action;
}

MapView& MapPanel::shown_view() const {
  return *static_cast<MapView*>(views_->currentWidget());
}

void MapPanel::show_map() {
  view_->set_view(View::kMap);
  apply_choices();
}

void MapPanel::show_tree() {
  tree_->setChecked(true);
  show_map();
}

void MapPanel::apply_choices() {
  const bool on_map = view_->view() == View::kMap;
  views_->setCurrentIndex(view_->current());
  projection_->setVisible(on_map);
  colouring_->setVisible(on_map);
  for (QAction* action : {lasso_, whole_, tree_}) action->setEnabled(on_map);
  ood_circles_->setEnabled(view_->view() == View::kCentred);
  edges_->setEnabled(view_->view() != View::kTree);
  map_->set_colouring(static_cast<Colouring>(colouring_->currentIndex()));
  map_->set_edges(edges_->isChecked() ? EdgesShown::kAroundQuery : EdgesShown::kNone);
  map_->set_tree_shown(tree_->isChecked());
  centred_->set_edges(edges_->isChecked());
  centred_->set_ood_rings(ood_circles_->isChecked());
}

void MapPanel::show_projection() {
  const bool flat = state_.project() && state_.workload().data->dimension() <= 2;
  projection_->button(0)->setText(flat ? tr("As it is") : tr("PCA"));
  projection_->set_current(static_cast<int>(
      std::ranges::find(kOfferedMaps, state_.projections().kind()) - kOfferedMaps.begin()));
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

void MapPanel::load_coordinates() {
  const auto ask = [this](const QString& title) {
    return to_path(ask_open_paths(*this, title, input_filters()).value(0));
  };
  const std::string rows = ask(tr("Coordinates of the data: two columns, a line for each row"));
  if (rows.empty()) return;
  const bool self_join = state_.workload().self_join();
  const std::string queries = self_join ? "" : ask(tr("Now those of the queries"));
  if (queries.empty() && !self_join) return;
  coordinates_job_.start(
      [=](const Progress& progress) {
        Transaction files;
        edit::SetCoordinates own = read_coordinates(rows, queries, progress);
        return std::pair(std::move(own), files.opened());
      },
      [this](const auto& read) {
        state_.note_opened(read.second);
        state_.edit(tr("Placing the rows"), read.first,
                    [](const Edited&) { return tr("Took your coordinates."); });
      });
}

Section MapPanel::save() const {
  return {{{"view", kViews.at(static_cast<std::size_t>(view_->view())).name},
           {"colouring", kColouringNames.at(colouring_->currentIndex())},
           {"edges", edges_->isChecked()},
           {"tree", tree_->isChecked()},
           {"ood_rings", ood_circles_->isChecked()}}};
}

void MapPanel::restore(const Section& section) {
  const QJsonObject& values = section.values;
  const auto* name = std::ranges::find(kColouringNames, values["colouring"].toString());
  colouring_->setCurrentIndex(
      name == kColouringNames.end() ? 0 : static_cast<int>(name - kColouringNames.begin()));
  edges_->setChecked(values["edges"].toBool());
  tree_->setChecked(values["tree"].toBool());
  ood_circles_->setChecked(values["ood_rings"].toBool(true));
  const std::size_t dimension = state_.project() ? state_.workload().data->dimension() : 0;
  view_->set_view(view_named(values["view"].toString()).value_or(usual_view(dimension)));
  apply_choices();
}

}  // namespace joinscope
