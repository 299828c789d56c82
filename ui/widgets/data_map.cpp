#include "ui/widgets/data_map.hpp"

#include <QEvent>
#include <thread>
#include <utility>

#include "ui/widgets/scenery.hpp"

namespace joinscope {
namespace {

class ProjectionWatch : public QObject {
 public:
  ProjectionWatch(QWidget& view, ProjectionSource& maps) : QObject(&view), maps_(&maps) {}

  bool eventFilter(QObject* /*view*/, QEvent* event) override {
    const bool shows = event->type() == QEvent::Show;
    if ((shows || event->type() == QEvent::Hide) && std::exchange(watching_, shows) != shows &&
        maps_)
      maps_->set_watched(shows);
    return false;
  }

 private:
  /// A workspace's own state may go before its views do.
  QPointer<ProjectionSource> maps_;
  bool watching_ = false;
};

}  // namespace

void watch_projection(QWidget& view, ProjectionSource& maps) {
  view.installEventFilter(new ProjectionWatch(view, maps));
}

DataMap::DataMap(AppState& state, Shows shows)
    : TraversalMap(state.jobs()),
      state_(state),
      shows_(shows),
      colour_job_(state.jobs(), {}, JobKind::kDrawing),
      scenery_job_(state.jobs(), {}, JobKind::kDrawing) {
  ProjectionSource* maps = &state.projections();
  watch_projection(*this, *maps);
  connect(maps, &ProjectionSource::changed, this, &DataMap::take_places);
  connect(maps, &ProjectionSource::look_changed, this, &DataMap::recolour);
  connect(&theme(), &Theme::changed, this, &DataMap::recolour);
  connect(&state, &AppState::selection_changed, this, &DataMap::recolour);
  connect(&state, &AppState::project_changed, this, [this](bool fresh) {
    colour_job_.cancel();
    colours_outdated_ = true;
    if (fresh) set_coloured_cloud(nullptr);
    take_places();
  });
  connect(&state, &AppState::inputs_changed, this, [this, maps] {
    const Colouring by = maps->look().colouring;
    if (by == Colouring::kOod || by == Colouring::kCell) recolour();
  });
  connect(&state, &AppState::join_changed, this, [this, maps] {
    const Colouring by = maps->look().colouring;
    if (by == Colouring::kRecall || by == Colouring::kDistances) recolour();
  });
  connect(this, &MapView::camera_changed, this, &DataMap::renew_scenery);
  connect(this, &DataMap::cloud_changed, this, &DataMap::renew_scenery);
  connect(this, &MapView::lassoed, this, &DataMap::select_within);
}

void DataMap::take_places() {
  const ProjectionPtr map = state_.project() ? state_.projections().projection() : nullptr;
  if (map != (cloud() ? cloud()->map : nullptr) || !map) {
    set_scenery({});
    const bool same_rows = map && cloud() && map->data.size() == cloud()->map->data.size() &&
                           map->queries.size() == cloud()->map->queries.size();
    if (same_rows) {
      Cloud moved = *cloud();
      moved.map = map;
      set_coloured_cloud(std::make_shared<const Cloud>(std::move(moved)));
    } else {
      set_projection(map);
      colours_outdated_ = true;
    }
    emit cloud_changed();
  } else {
    // The same places may have been a stand-in until now.
    renew_scenery();
  }
  if (colours_outdated_) recolour();
}

void DataMap::recolour() {
  // A running job is left to finish, so that a stream of changes still gets pictures.
  colours_outdated_ = colour_job_.running() || !isVisible() || !cloud() || !state_.project() ||
                      cloud()->map != state_.projections().projection();
  if (colours_outdated_) return;
  ColouringInputs inputs(state_);
  const bool of_join =
      inputs.colouring == Colouring::kRecall || inputs.colouring == Colouring::kDistances;
  if (shows_ == Shows::kOtherMethod) {
    if (of_join) inputs.colouring = Colouring::kSet;
    inputs.cells = fitting_run() ? run()->inputs.cells : nullptr;
  }
  adjust(inputs);
  colour_job_.start([inputs](const Progress&) { return colour_cloud(inputs); },
                    [this](const ColouredCloud& coloured) { take_colours(coloured); });
}

void DataMap::take_colours(const ColouredCloud& coloured) {
  if (!cloud()) return;
  // The rows may have settled further meanwhile.
  Cloud points = *coloured.cloud;
  points.map = cloud()->map;
  set_coloured_cloud(std::make_shared<const Cloud>(std::move(points)));
  colour_keys_ = coloured.legend;
  set_extra_legend(colour_keys_);
  emit cloud_changed();
  if (colours_outdated_) recolour();
}

void DataMap::draw_ground() {
  TraversalMap::draw_ground();
  const std::pair search(run(), miss() != nullptr ? miss()->row : kNoRow);
  // A replay for a web page keeps one scenery for all its misses.
  if (posing() || std::exchange(search_, search) == search) return;
  renew_scenery();
  if (shows_ == Shows::kOtherMethod && state_.projections().look().colouring == Colouring::kCell)
    recolour();
}

QueryRunPtr DataMap::fitting_run() const {
  const Workload& sides = state_.workload();
  const bool fits = run() && run()->inputs.workload.data == sides.data &&
                    run()->inputs.workload.queries == sides.queries;
  return fits ? run() : nullptr;
}

void DataMap::renew_scenery() {
  const ProjectionSource& maps = state_.projections();
  if (!isVisible() || !cloud() || !maps.settled() || cloud()->map != maps.projection())
    return scenery_job_.cancel();
  const SceneryInputs inputs{
      cloud(),
      state_.workload(),
      maps.look(),
      fitting_run(),
      search_.second,
      QRectF(to_world({0, 0}), to_world(QPointF(width(), height()))).normalized(),
      theme().type_scale() / camera().scale,
      theme().colours(),
      theme().style(Role::kMissed).colour};
  // A figure is drawn at once.
  if (posing()) return set_scenery(scenery_layer(inputs, {}));
  const auto pause = state_.jobs().paced(std::chrono::milliseconds(70));
  scenery_job_.start(
      [inputs, pause](const Progress& progress) {
        // While the camera moves, the old scenery moves along and no words jump about.
        std::this_thread::sleep_for(pause);
        progress.check();
        return scenery_layer(inputs, progress);
      },
      [this](MapLayer layer) { set_scenery(std::move(layer)); });
}

void DataMap::set_scenery(MapLayer layer) {
  scenery_job_.cancel();
  scenery_ = std::move(layer);
  set_layer(kSceneryLevel, scenery_);
}

void DataMap::select_within(const QPolygonF& outline) {
  if (!cloud()) return;
  const Workload& workload = state_.workload();
  const Projection& map = *cloud()->map;
  Selection selection{tr("Lasso"),
                      points_within(map.queries.empty() ? map.data : map.queries, outline),
                      points_within(map.data, outline)};
  std::erase_if(selection.queries, [&](RowId row) { return workload.queries->excluded(row); });
  std::erase_if(selection.data, [&](RowId row) { return workload.data->excluded(row); });
  state_.set_selection(std::move(selection));
}

void DataMap::showEvent(QShowEvent* event) {
  TraversalMap::showEvent(event);
  take_places();
}

void DataMap::resizeEvent(QResizeEvent* event) {
  TraversalMap::resizeEvent(event);
  renew_scenery();
}

}  // namespace joinscope
