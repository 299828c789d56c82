#include "ui/building/build_picture.hpp"

#include <QLineF>
#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "ui/render/theme.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

/// Up to so many nodes, a map shows them all as marks, and is framed whole.
constexpr std::size_t kBuildSeenWhole = 1000;

class BuildPainter {
 public:
  BuildPainter(const BuildRecord& record, const BuildPlane& plane, std::size_t step, NodeId asked)
      : record_(record),
        plane_(plane),
        centre_(record.watch.node),
        asked_(asked),
        step_(std::min(step, record.steps.size() - 1)),
        now_(record.steps.empty() ? nullptr : &record.steps[step_]),
        finished_(step_ + 1 >= record.steps.size()),
        shows_all_(plane.map() && graph_of(*record.index).size() <= kBuildSeenWhole) {}

  BuildPicture paint() {
    frame();
    if (!plane_.map()) add_circles();
    for (NodeId node = 0; shows_all_ && node < graph_of(*record_.index).size(); ++node) {
      const bool data = record_.roles.is_data(node);
      mark(node, data ? Style{colours_.data_cloud} : query_style(), data ? 7 : 12);
      if (!data) key(tr("Query"), query_style());
    }
    add_edges();
    add_candidates();
    if (awaits_verdict(record_, step_, asked_)) {
      if (plane_.map()) add_lune(record_.steps[step_ + 1], colours_.muted);
      arrow(centre_, asked_, colours_.muted, 1.5, true);
    } else if (now_ != nullptr && (!finished_ || now_->other == asked_)) {
      add_step(*now_);
    }
    if (centre_ != kNoNode) {
      mark(centre_, {colours_.text, Marker::kDiamond}, 17, true);
      label(centre_, capitalised(to_qt(record_.name(centre_))), colours_.text);
    }
    if (asked_ != kNoNode) {
      mark(asked_, {colours_.text, Marker::kHollowSquare}, 22);
      label(asked_, capitalised(to_qt(record_.name(asked_))), colours_.text);
    }
    return std::move(picture_);
  }

 private:
  [[nodiscard]] static Style query_style() {
    return {theme().style(Role::kQuery).colour, Marker::kStar};
  }

  void key(const QString& text, const Style& style) {
    if (std::ranges::count(picture_.legend, text, &MapKey::text) == 0)
      picture_.legend.push_back({text, style});
  }

  void mark(NodeId node, const Style& style, double size, bool rim = false) {
    if (const auto at = plane_.place_of(node))
      picture_.layer.marks.push_back({*at, style, size, record_.roles.locate(node), rim});
  }

  void label(NodeId node, const QString& text, const QColor& colour, double drop = -20) {
    if (const auto at = plane_.place_of(node))
      picture_.layer.labels.push_back({*at, text, colour, {0, drop}});
  }

  void line(NodeId from, NodeId to, const QColor& colour, double width, bool dashed = false) {
    if (const auto a = plane_.place_of(from), b = plane_.place_of(to); a && b)
      picture_.layer.lines.push_back({*a, *b, colour, width, dashed});
  }

  /// Its head stops short of the mark that it points at.
  void arrow(NodeId from, NodeId to, const QColor& colour, double width, bool dashed = false) {
    line(from, to, colour, width, dashed);
    const auto a = plane_.place_of(from);
    const auto b = plane_.place_of(to);
    if (!a || !b || *a == *b) return;
    const double length = QLineF(*a, *b).length();
    const QPointF back = (*a - *b) / length * std::min(length / 4, picture_.subject.height() / 55);
    const QPointF tip = *b + back * (to == centre_ ? 1.1 : 0.6);
    const QPointF side(-back.y() * 0.45, back.x() * 0.45);
    for (const QPointF end : {tip + back + side, tip + back - side})
      picture_.layer.lines.push_back({tip, end, colour, width});
  }

  /// While the search runs, all that it meets; after that, the candidates that were considered.
  void frame() {
    QPolygonF points;
    const auto include = [&](NodeId node) {
      if (const auto at = plane_.place_of(node)) points << *at;
    };
    const bool searching = now_ != nullptr && stage_of(*now_) == BuildStage::kSearch;
    for (NodeId node = 0; shows_all_ && node < graph_of(*record_.index).size(); ++node)
      include(node);
    for (const BuildStep& step : record_.steps) {
      const bool judged = stage_of(step) != BuildStage::kSearch && step.layer == 0 &&
                          step.reason != BuildReason::kTooFar;
      if (step.node == centre_ && (searching || judged || now_->layer > 0)) include(step.other);
    }
    for (const NodeId node : {centre_, asked_}) include(node);
    picture_.subject = points.boundingRect();
    if (plane_.map()) return;
    for (const QPointF point : points) reach_ = std::max(reach_, QLineF({}, point).length());
    picture_.subject = QRectF(-reach_, -reach_, 2 * reach_, 2 * reach_);
  }

  void add_circles() {
    const Metric metric = record_.workload.metric->is_true ? record_.workload.metric : Metric::kL2;
    for (const double radius : {reach_ / 2, reach_}) {
      picture_.layer.shapes.push_back({circle_outline({}, radius), colours_.border, {}, 1});
      picture_.layer.labels.push_back({{radius * 0.7071, -radius * 0.7071},
                                       format_number(metric->plain(radius * radius)),
                                       colours_.muted});
    }
  }

  void add_edges() {
    const std::vector<BuiltEdge> edges = edges_at(record_, step_);
    std::set<std::tuple<int, NodeId, NodeId>> standing;
    for (const BuiltEdge& edge : edges) standing.emplace(edge.layer, edge.from, edge.to);
    const QColor upper = theme().style(Role::kSeed).colour;
    std::vector<BuiltEdge> own;
    for (const BuiltEdge& edge : edges) {
      const bool mutual = standing.contains({edge.layer, edge.to, edge.from});
      if (edge.layer > 0) {
        line(edge.from, edge.to, with_alpha(upper, 0.4), 1.5, !mutual);
        key(tr("Edge of an upper layer"), {upper, Marker::kPlus});
      } else if (edge.from == centre_) {
        own.push_back(edge);
      } else if (!record_.watch.whole) {
        arrow(edge.from, edge.to, with_alpha(colours_.muted, 0.6), 1, !mutual);
        if (!shows_all_) mark(edge.from, {colours_.muted}, 5);
      } else if (!mutual || edge.from < edge.to) {
        line(edge.from, edge.to, with_alpha(colours_.muted, 0.55), 1, !mutual);
      }
    }
    for (const BuiltEdge& edge : own) {
      const bool chosen = record_.steps[edge.step].act == BuildAct::kKeep;
      const bool data = record_.roles.is_data(edge.to);
      const Style style =
          data ? Style{colours_.accent, chosen ? Marker::kDisc : Marker::kRing} : query_style();
      arrow(edge.from, edge.to, style.colour, chosen ? 2.2 : 1.2);
      own_marks_.emplace(edge.to, style);
      key(!data ? tr("Edge to a query") : chosen ? tr("Kept edge") : tr("Edge added later"), style);
    }
  }

  /// Those of the layer that the step is on, by the last thing that happened to each.
  void add_candidates() {
    std::map<NodeId, const BuildStep*> latest;
    const bool searching =
        now_ != nullptr && now_->node == centre_ && stage_of(*now_) == BuildStage::kSearch;
    const std::uint8_t layer =
        now_ != nullptr && now_->node == centre_ && !finished_ ? now_->layer : 0;
    for (std::size_t at = 0; now_ != nullptr && at <= step_; ++at) {
      const BuildStep& step = record_.steps[at];
      if (step.node != centre_ || step.layer != layer) continue;
      latest[step.other] = &step;
      if (searching && step.act == BuildAct::kCandidate)
        line(step.via, step.other, with_alpha(theme().style(Role::kGreedy).colour, 0.3), 1);
    }
    // Among all other edges, the verdicts show only while they are being made.
    if (record_.watch.whole && (now_ == nullptr || now_->node != centre_ || finished_))
      latest.clear();
    const double size = latest.size() > 150 ? 6 : 11;
    for (const auto& [node, step] : latest) {
      const bool data = record_.roles.is_data(node);
      if (step->changes_graph() && step->act != BuildAct::kDrop) continue;
      const bool waits = stage_of(*step) == BuildStage::kSearch;
      const QColor colour = !data   ? query_style().colour
                            : waits ? theme().style(Role::kGreedy).colour
                                    : colours_.muted;
      const Style style{waits ? colour : with_alpha(colour, 0.6),
                        waits ? Marker::kRing : Marker::kCross};
      mark(node, style, waits && shows_all_ ? 12 : size);
      key(waits ? (data ? tr("Candidate") : tr("Candidate query"))
                : (data ? tr("Pruned") : tr("Pruned query")),
          style);
    }
    for (const auto& [node, style] : own_marks_)
      mark(node, style, style.marker == Marker::kStar ? 15 : 10, true);
  }

  /// Whether the picture has the blocker inside the lune, as it is in the data.
  [[nodiscard]] bool shows_block(const BuildStep& step) const {
    const auto a = plane_.place_of(step.node);
    const auto b = plane_.place_of(step.other);
    const auto c = plane_.place_of(step.via);
    return a && b && c && (plane_.map() || step.node == centre_) &&
           std::max(QLineF(*a, *c).length(), QLineF(*b, *c).length()) <= QLineF(*a, *b).length();
  }

  void add_lune(const BuildStep& step, const QColor& colour) {
    const auto a = plane_.place_of(step.node);
    const auto b = plane_.place_of(step.other);
    if (a && b && *a != *b)
      picture_.layer.shapes.push_back(
          {lune_outline(*a, *b), colour, with_alpha(colour, 0.1), 1.5, true});
  }

  void add_step(const BuildStep& step) {
    const Style walk = theme().style(Role::kGreedy);
    if (stage_of(step) == BuildStage::kSearch) {
      line(step.via, step.other, walk.colour, 2.5);
      return mark(step.other, walk, 12, true);
    }
    if (step.adds_edge()) {
      if (step.reason == BuildReason::kUnblocked && plane_.map()) add_lune(step, colours_.accent);
      return arrow(step.node, step.other, colours_.accent, 3.2);
    }
    const Style refused = theme().style(Role::kMissed);
    arrow(step.node, step.other, refused.colour, 2, true);
    mark(step.other, refused, 14, true);
    key(tr("Pruned now"), refused);
    if (!step.is_blocked()) return;
    if (shows_block(step)) add_lune(step, refused.colour);
    const Style blocker{walk.colour, Marker::kTriangle};
    line(step.via, step.other, blocker.colour, 2);
    mark(step.via, blocker, 17, true);
    label(step.via, tr("Blocker"), colours_.text, 20);
    key(tr("Blocker"), blocker);
  }

  const BuildRecord& record_;
  const BuildPlane& plane_;
  const Colours& colours_ = theme().colours();
  NodeId centre_;
  NodeId asked_;
  std::size_t step_;
  /// Null where there are no steps.
  const BuildStep* now_;
  bool finished_;
  bool shows_all_;
  double reach_ = 0;
  std::map<NodeId, Style> own_marks_;
  BuildPicture picture_;
};

}  // namespace

QPolygonF lune_outline(QPointF a, QPointF b) {
  QPolygonF outline;
  for (const QLineF& radius : {QLineF(a, b), QLineF(b, a)}) {
    for (int degrees = -60; degrees < 60; degrees += 3) {
      QLineF turned = radius;
      turned.setAngle(radius.angle() + degrees);
      outline << turned.p2();
    }
  }
  return outline;
}

BuildPlane::BuildPlane(const BuildRecord& record, ProjectionPtr map) : roles_(record.roles) {
  const Workload& workload = record.workload;
  const bool fits = map && map->data.size() == workload.data->rows() &&
                    (workload.self_join() || map->queries.size() == workload.queries->rows());
  if (fits && (map->true_to_scale || record.watch.node == kNoNode)) {
    map_ = std::move(map);
  } else if (record.watch.node != kNoNode) {
    for (const auto& [node, at] : layout_around(record)) around_.emplace(node, QPointF(at.x, at.y));
  }
}

std::optional<QPointF> BuildPlane::place_of(NodeId node) const {
  if (const auto found = around_.find(node); found != around_.end()) return found->second;
  const RowRef row = roles_.locate(node);
  if (!map_ || node == kNoNode || row.side == Side::kOther) return std::nullopt;
  return QPointF(map_->at(row).x, map_->at(row).y);
}

bool awaits_verdict(const BuildRecord& record, std::size_t step, NodeId asked) {
  if (step + 1 >= record.steps.size()) return false;
  const BuildStep& next = record.steps[step + 1];
  return next.node == record.watch.node && next.other == asked &&
         stage_of(next) == BuildStage::kPruning;
}

BuildPicture build_picture(const BuildRecord& record, const BuildPlane& plane, std::size_t step,
                           NodeId asked) {
  BuildPicture picture = BuildPainter(record, plane, step, asked).paint();
  constexpr std::ptrdiff_t kMostKeys = 7;
  // The last entries are those of the step itself.
  if (std::ssize(picture.legend) > kMostKeys)
    picture.legend.erase(picture.legend.begin(), picture.legend.end() - kMostKeys);
  return picture;
}

}  // namespace joinscope
