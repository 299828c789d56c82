#include "ui/learn/sandbox_editor.hpp"

#include <QJsonDocument>
#include <QSettings>
#include <algorithm>
#include <cmath>

#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

constexpr const char* kSceneSetting = "sandbox";
constexpr int kSelectionLevel = TraceView::kMissLevel + 2;
constexpr int kGrabPixels = 9;
constexpr int kNudgePixels = 8;

double to_three_digits(double radius) {
  return QString::number(radius, 'g', 3).toDouble();
}

/// With the usual M, a few dozen points would have hardly a layer, and nothing to prune.
IndexOptions sandbox_index(IndexKind kind) {
  return {.kind = kind, .hnsw_links = 3};
}

}  // namespace

/// It holds whole scenes, which are small, and exchanges its own with the editor's.
class SandboxEditor::Step : public QUndoCommand {
 public:
  explicit Step(SandboxEditor& editor) : editor_(editor), other_(editor.scene_) {}

  void undo() override { redo(); }
  void redo() override {
    std::swap(other_, editor_.committed_);
    editor_.scene_ = editor_.committed_;
    const QJsonDocument json(editor_.scene_.to_json());
    QSettings().setValue(kSceneSetting, json.toJson(QJsonDocument::Compact));
    editor_.catch_up();
  }

 private:
  SandboxEditor& editor_;
  SandboxScene other_;
};

SandboxEditor::SandboxEditor(Blackboard& board) : board_(board) {
  const auto remembered = QJsonDocument::fromJson(QSettings().value(kSceneSetting).toByteArray());
  scene_ = committed_ = scene_of(remembered.object()).value_or(starting_scene());
  TraversalMap& map = board.map();
  AppState& state = board.state();
  map.draggable_at = [this](QPointF world) {
    return active_ && (point_at(world) || is_on_circle(world));
  };
  connect(&map, &MapView::clicked, this, &SandboxEditor::click);
  connect(&map, &MapView::drag_started, this, [this](QPointF world) {
    const auto point = point_at(world);
    dragging_circle_ = !point;
    if (point) select(*point);
  });
  connect(&map, &MapView::dragged, this, &SandboxEditor::drag_to);
  connect(&map, &MapView::drag_finished, this, &SandboxEditor::commit);
  connect(&board.centred(), &CentredView::threshold_dragged, this, &SandboxEditor::drag_threshold);
  connect(&board.centred(), &MapView::drag_finished, this, &SandboxEditor::commit);
  // Queued, so that the run which has just come is drawn before the next edit replaces it.
  connect(&state, &AppState::run_changed, this, &SandboxEditor::catch_up, Qt::QueuedConnection);
  connect(&state, &AppState::query_changed, this, [this, &state] {
    if (active_ && state.query() != kNoRow) query_ = state.query();
  });
  connect(&board.build(), &BuildSource::changed, this, [this] {
    const auto row = board_.build().row();
    if (active_ && row && *row != selected_) select(*row);
  });
  connect(&theme(), &Theme::changed, this, &SandboxEditor::draw_selection);
}

void SandboxEditor::commit() {
  if (scene_ != committed_) history_.push(new Step(*this));
}

void SandboxEditor::replace(const SandboxScene& scene) {
  scene_ = scene;
  commit();
  set_active(true);
}

void SandboxEditor::set_active(bool active) {
  active_ = active;
  if (active) {
    shown_ = scene_;
    Document opened = document_of(shown_.workload(), sandbox_index(kind_));
    opened.title = tr("Sandbox").toStdString();
    opened.spec.question = Within{shown_.threshold};
    opened.query = std::min(query_, static_cast<RowId>(shown_.queries.size() - 1));
    board_.state().open(std::move(opened));
    board_.map().frame_subject();
  }
  draw_selection();
}

void SandboxEditor::set_index_kind(IndexKind kind) {
  kind_ = kind;
  board_.state().set_index_kind(kind);
}

std::optional<QPointF> SandboxEditor::place_of(RowRef row) const {
  const std::vector<QPointF>& points = scene_.points(row.side);
  return row.row < points.size() ? std::optional(points[row.row]) : std::nullopt;
}

std::optional<RowRef> SandboxEditor::point_at(QPointF world) const {
  std::optional<RowRef> nearest;
  double reach = theme().scaled(kGrabPixels) / board_.map().camera().scale;
  for (const Side side : {Side::kData, Side::kQuery}) {
    for (RowRef row{side, 0}; const auto place = place_of(row); ++row.row) {
      if (const double gap = QLineF(*place, world).length(); gap <= reach) {
        reach = gap;
        nearest = row;
      }
    }
  }
  return nearest;
}

bool SandboxEditor::is_on_circle(QPointF world) const {
  const auto centre = place_of({Side::kQuery, query_});
  if (!centre) return false;
  const double gap = QLineF(*centre, world).length() - scene_.threshold;
  return std::abs(gap) * board_.map().camera().scale <= theme().scaled(kGrabPixels);
}

void SandboxEditor::click(QPointF world, Qt::MouseButton button, Qt::KeyboardModifiers modifiers) {
  if (!active_) return;
  if (const auto point = point_at(world)) {
    if (modifiers.testFlag(Qt::ControlModifier)) return board_.build().ask(point);
    select(*point);
    if (tool_ == SandboxTool::kDelete || button == Qt::RightButton) remove_selected();
  } else if (button == Qt::LeftButton && tool_ == SandboxTool::kAddData) {
    add(Side::kData, world);
  } else if (button == Qt::LeftButton && tool_ == SandboxTool::kAddQuery) {
    add(Side::kQuery, world);
  }
}

void SandboxEditor::add(Side side) {
  const Camera& camera = board_.map().camera();
  add(side, place_of(selected_).value_or(camera.centre) + QPointF(24, 16) / camera.scale);
}

void SandboxEditor::add(Side side, QPointF world) {
  if (scene_.data.size() + scene_.queries.size() >= SandboxScene::kMostPoints)
    return board_.state().notify(
        tr("The sandbox holds at most %1 points.").arg(SandboxScene::kMostPoints));
  scene_.points(side).push_back(world);
  selected_ = {side, static_cast<RowId>(scene_.points(side).size() - 1)};
  if (side == Side::kQuery) query_ = selected_.row;
  commit();
}

void SandboxEditor::remove_selected() {
  if (!place_of(selected_)) return;
  std::vector<QPointF>& points = scene_.points(selected_.side);
  if (points.size() == 1)
    return board_.state().notify(tr("A join needs at least one query and one data point."));
  points.erase(points.begin() + selected_.row);
  if (selected_.side == Side::kQuery && selected_.row < query_) --query_;
  selected_.row = kNoRow;
  commit();
}

void SandboxEditor::nudge(QPointF direction) {
  const auto place = place_of(selected_);
  if (!place) return;
  dragging_circle_ = false;
  drag_to(*place + direction * kNudgePixels / board_.map().camera().scale);
  commit();
}

void SandboxEditor::drag_to(QPointF world) {
  if (const auto centre = place_of({Side::kQuery, query_}); dragging_circle_ && centre) {
    drag_threshold(to_three_digits(QLineF(*centre, world).length()));
  } else if (!dragging_circle_ && place_of(selected_)) {
    scene_.points(selected_.side)[selected_.row] = world;
    catch_up();
  }
}

void SandboxEditor::drag_threshold(double threshold) {
  if (!active_ || threshold <= 0) return;
  scene_.threshold = threshold;
  catch_up();
}

void SandboxEditor::set_threshold(double threshold) {
  drag_threshold(threshold);
  commit();
}

void SandboxEditor::widen(double factor) {
  set_threshold(to_three_digits(scene_.threshold * factor));
}

void SandboxEditor::select_next(int by) {
  const auto queries = std::ssize(scene_.queries);
  const auto count = queries + std::ssize(scene_.data);
  const auto here =
      place_of(selected_) ? selected_.row + (selected_.side == Side::kData ? queries : 0) : -by;
  const auto next = (here + by + count) % count;
  select(next < queries ? RowRef{Side::kQuery, static_cast<RowId>(next)}
                        : RowRef{Side::kData, static_cast<RowId>(next - queries)});
}

void SandboxEditor::select(RowRef row) {
  selected_ = row;
  if (row.side == Side::kQuery) query_ = row.row;
  catch_up();
}

void SandboxEditor::draw_selection() {
  MapLayer layer;
  if (const auto place = active_ ? place_of(selected_) : std::nullopt) {
    layer.marks.push_back({*place, {theme().colours().accent, Marker::kHollowSquare}, 26});
  }
  board_.map().set_layer(kSelectionLevel, std::move(layer));
  if (active_)
    board_.build().set_row(place_of(selected_) ? std::optional(selected_) : std::nullopt);
}

void SandboxEditor::catch_up() {
  if (!active_) return;
  draw_selection();
  AppState& state = board_.state();
  // One edit at a time: if each cancelled the last, a quick hand would never see a traversal.
  if (!state.run_is_current() && state.pause_reason().isEmpty()) return;
  const SandboxScene before = std::exchange(shown_, scene_);
  const RowId query = std::min(query_, static_cast<RowId>(scene_.queries.size() - 1));
  if (scene_.data != before.data || scene_.queries != before.queries) {
    TraversalMap& map = board_.map();
    map.set_camera(Camera(map.camera()));  // so that the picture stays under the hand
    state.replace_project(document_of(scene_.workload()).project);
  }
  if (scene_.threshold != before.threshold) state.set_threshold(scene_.threshold);
  if (query != state.query()) state.select_query(query);
}

}  // namespace joinscope
