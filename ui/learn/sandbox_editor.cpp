#include "ui/learn/sandbox_editor.hpp"

#include <algorithm>
#include <cmath>

#include "ui/learn/blackboard.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope {
namespace {

constexpr int kSelectionLevel = TraceView::kMissLevel + 2;
constexpr int kGrabPixels = 9;
constexpr int kNudgePixels = 8;

double to_three_digits(double radius) {
  return QString::number(radius, 'g', 3).toDouble();
}

}  // namespace

SandboxEditor::SandboxEditor(Sandbox& sandbox, Blackboard& board)
    : sandbox_(sandbox), board_(board) {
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
  connect(&map, &MapView::drag_finished, this, [this] { sandbox_.commit(); });
  connect(&sandbox, &Sandbox::changed, this, &SandboxEditor::catch_up);
  // Queued, so that the run which has just come is drawn before the next edit replaces it.
  connect(&state, &AppState::run_changed, this, &SandboxEditor::catch_up, Qt::QueuedConnection);
  connect(&state, &AppState::query_changed, this, [this, &state] {
    if (active_ && state.query() != kNoRow) query_ = state.query();
  });
  connect(&theme(), &Theme::changed, this, &SandboxEditor::draw_selection);
}

void SandboxEditor::set_active(bool active) {
  active_ = active;
  if (active) {
    shown_ = sandbox_.scene();
    Document opened = document_of(shown_.workload());
    opened.title = tr("Sandbox").toStdString();
    opened.spec.question = Within{shown_.threshold};
    opened.query = std::min(query_, static_cast<RowId>(shown_.queries.size() - 1));
    board_.state().open(std::move(opened));
    board_.map().frame_subject();
  }
  draw_selection();
}

std::optional<QPointF> SandboxEditor::place_of(RowRef row) const {
  const std::vector<QPointF>& points = sandbox_.scene().points(row.side);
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
  const double gap = QLineF(*centre, world).length() - sandbox_.scene().threshold;
  return std::abs(gap) * board_.map().camera().scale <= theme().scaled(kGrabPixels);
}

void SandboxEditor::click(QPointF world, Qt::MouseButton button) {
  if (!active_) return;
  if (const auto point = point_at(world)) {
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
  SandboxScene scene = sandbox_.scene();
  if (scene.data.size() + scene.queries.size() >= SandboxScene::kMostPoints) {
    board_.state().notify(
        tr("The sandbox holds at most %1 points.").arg(SandboxScene::kMostPoints));
    return;
  }
  scene.points(side).push_back(world);
  selected_ = {side, static_cast<RowId>(scene.points(side).size() - 1)};
  if (side == Side::kQuery) query_ = selected_.row;
  sandbox_.preview(std::move(scene));
  sandbox_.commit();
}

void SandboxEditor::remove_selected() {
  if (!place_of(selected_)) return;
  SandboxScene scene = sandbox_.scene();
  std::vector<QPointF>& points = scene.points(selected_.side);
  if (points.size() == 1) {
    board_.state().notify(tr("A join needs at least one query and one data point."));
    return;
  }
  points.erase(points.begin() + selected_.row);
  if (selected_.side == Side::kQuery && selected_.row < query_) --query_;
  selected_.row = kNoRow;
  sandbox_.preview(std::move(scene));
  sandbox_.commit();
}

void SandboxEditor::nudge(QPointF direction) {
  const auto place = place_of(selected_);
  if (!place) return;
  dragging_circle_ = false;
  drag_to(*place + direction * kNudgePixels / board_.map().camera().scale);
  sandbox_.commit();
}

void SandboxEditor::drag_to(QPointF world) {
  SandboxScene scene = sandbox_.scene();
  if (const auto centre = place_of({Side::kQuery, query_}); dragging_circle_ && centre) {
    const double radius = to_three_digits(QLineF(*centre, world).length());
    if (radius > 0) scene.threshold = radius;
  } else if (!dragging_circle_ && place_of(selected_)) {
    scene.points(selected_.side)[selected_.row] = world;
  }
  sandbox_.preview(std::move(scene));
}

void SandboxEditor::set_threshold(double threshold) {
  if (!active_ || threshold <= 0) return;
  SandboxScene scene = sandbox_.scene();
  scene.threshold = threshold;
  sandbox_.preview(std::move(scene));
}

void SandboxEditor::widen(double factor) {
  set_threshold(to_three_digits(sandbox_.scene().threshold * factor));
  sandbox_.commit();
}

void SandboxEditor::select_next(int by) {
  const auto queries = std::ssize(sandbox_.scene().queries);
  const auto count = queries + std::ssize(sandbox_.scene().data);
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
}

void SandboxEditor::catch_up() {
  if (!active_) return;
  draw_selection();
  AppState& state = board_.state();
  // One edit at a time: if each cancelled the last, a quick hand would never see a traversal.
  if (!state.run_is_current() && state.pause_reason().isEmpty()) return;
  const SandboxScene& scene = sandbox_.scene();
  const SandboxScene before = std::exchange(shown_, scene);
  const RowId query = std::min(query_, static_cast<RowId>(scene.queries.size() - 1));
  if (scene.data != before.data || scene.queries != before.queries) {
    TraversalMap& map = board_.map();
    map.set_camera(Camera(map.camera()));  // so that the picture stays under the hand
    state.replace_project(document_of(scene.workload()).project);
  }
  if (scene.threshold != before.threshold) state.set_threshold(scene.threshold);
  if (query != state.query()) state.select_query(query);
}

}  // namespace joinscope
