#include "ui/widgets/trace_layer.hpp"

#include <QObject>
#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <span>

#include "core/api/finds.hpp"
#include "ui/widgets/curves.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

double mark_size(Role role) {
  switch (role) {
    case Role::kQuery:
      return 21;
    case Role::kSeed:
      return 17;
    case Role::kMissed:
      return 14;
    case Role::kBridge:
    case Role::kWaiting:
      return 11;
    case Role::kOutOfRange:
      return 8.5;
    default:
      return 9.5;
  }
}

void add_trace_edge(std::vector<MapLine>& lines, const Places& places, QPointF from, QPointF to,
                    Stroke stroke) {
  // An arrow on every faint edge would be a thicket.
  stroke.arrow = places.route && stroke.width >= 1.5;
  add_curve(lines, places.route ? places.route(from, to) : QPolygonF({from, to}), stroke,
            places.pixel);
}

class TracePainter {
 public:
  TracePainter(const QueryRun& run, const ReplayState& state, bool finished, const Places& places)
      : run_(run),
        state_(state),
        finished_(finished),
        places_(places),
        waiting_(state.nodes.size()),
        useful_(state.nodes.size()) {
    for (const std::uint32_t place : state.queue) waiting_[place] = !finished;
    for (std::size_t place = state.nodes.size(); place-- > 0;) {
      const ReplayNode& node = state.nodes[place];
      useful_[place] = useful_[place] || (node.match && !is_wrong(node));
      if (node.from && useful_[place]) useful_[*node.from] = true;
    }
    at_.reserve(state.nodes.size());
    for (const ReplayNode& node : state.nodes) at_.push_back(places.node(node.node));
    // A large traversal gets smaller marks and fainter edges, so that it stays a picture.
    const auto shown = std::ranges::count_if(at_, [](const auto& at) { return at.has_value(); });
    crowding_ = shown > 1500 ? 2 : (shown > 250 ? 1 : 0);
  }

  MapLayer paint() {
    for (std::uint32_t place = 0; place < at_.size(); ++place) {
      if (at_[place]) add_node(place);
    }
    const Trace& trace = run_.trace();
    for (const Match& miss : run_.missed) {
      if (const auto at = places_.node(trace.roles.data_node(miss.row))) {
        MapMark& mark = add_mark(Role::kMissed, *at, {Side::kData, miss.row});
        mark.rim = mark.rim && finished_;
        if (!finished_) mark.style.colour = with_alpha(mark.style.colour, 0.45);
      }
    }
    add_mark(Role::kQuery, places_.query, query_ref(run_.inputs.workload, trace.query)).size =
        mark_size(Role::kQuery);

    MapLayer layer;
    for (const Role role :
         {Role::kOutOfRange, Role::kQueryNode, Role::kWaiting, Role::kBridge, Role::kSeed,
          Role::kUnreported, Role::kGreedy, Role::kMatch, Role::kMissed, Role::kQuery}) {
      layer.lines.insert(layer.lines.end(), lines_[role].begin(), lines_[role].end());
      layer.marks.insert(layer.marks.end(), marks_[role].begin(), marks_[role].end());
    }
    if (!finished_) add_cursor(layer);
    return layer;
  }

 private:
  [[nodiscard]] bool is_wrong(const ReplayNode& node) const {
    return node.match &&
           is_wrong_result(run_, run_.trace().roles.data_row(node.node), node.distance);
  }

  MapMark& add_mark(Role role, QPointF at, RowRef row) {
    constexpr std::array kShrink{1.0, 0.8, 0.6};
    const bool rim =
        role == Role::kQuery || role == Role::kSeed ||
        (crowding_ < 2 && (role == Role::kMatch || role == Role::kMissed || role == Role::kGreedy));
    // Thousands of grey circles would be one dark blot over what matters.
    Style style = theme().style(role);
    if (crowding_ == 2 && role == Role::kOutOfRange)
      style.colour = mix(theme().colours().canvas, style.colour, 0.35);
    double size = mark_size(role) * kShrink.at(crowding_);
    // Round the query they stand in a dense band, and are mostly idle.
    if (places_.route && role == Role::kOutOfRange && at_.size() > 60) {
      style.colour = mix(theme().colours().canvas, theme().style(role).colour, 0.55);
      size *= 0.72;
    }
    return marks_[role].emplace_back(MapMark{at, style, size, row, rim});
  }

  void add_node(std::uint32_t place) {
    const ReplayNode& node = state_.nodes[place];
    const Trace& trace = run_.trace();
    const RowRef row = trace.roles.locate(node.node);
    if (row == query_ref(run_.inputs.workload, trace.query)) {
      // The query's star sits inside the mark of its own node.
      if (node.seed) {
        MapMark& mark = add_mark(Role::kSeed, *at_[place], row);
        mark = {mark.at, {mark.style.colour, Marker::kHollowDiamond}, 36, row};
      }
      return;
    }
    const Role role = role_of(node, trace.roles);
    const bool idle = role == Role::kOutOfRange || role == Role::kQueryNode;
    if (node.seed) add_mark(Role::kSeed, *at_[place], row);
    if (waiting_[place]) add_mark(Role::kWaiting, *at_[place], row).size *= idle ? 0.85 : 1.55;
    // A seed's diamond or the queue's square stands for a point that has nothing else to tell.
    if (node.seed ? node.in_range || node.match : !(idle && waiting_[place])) {
      MapMark& mark = add_mark(role, *at_[place], row);
      if (is_wrong(node)) mark.style = wrong_result_key(1).style;
      if (node.seed || (role == Role::kGreedy && is_detour(place))) mark.size *= 0.7;
    }
    if (node.from && at_[*node.from]) add_edge(place, role, *at_[*node.from], *at_[place]);
  }

  /// A top-k search stands on as many rows as its beam holds, and most lead to nothing.
  [[nodiscard]] bool is_detour(std::uint32_t place) const {
    return run_.trace().is_nearest() && !useful_[place] &&
           state_.nodes[place].phase > Phase::kDescent;
  }

  void add_edge(std::uint32_t place, Role role, QPointF from, QPointF to) {
    const ReplayNode& node = state_.nodes[place];
    const auto add = [&](Role as, double alpha, double width, bool dashed = false) {
      add_trace_edge(lines_[as], places_, from, to,
                     {with_alpha(theme().style(as).colour, alpha), width, dashed});
    };
    const bool from_bridge = state_.nodes[*node.from].bridge;
    if (node.walked) {
      is_detour(place) ? add(Role::kGreedy, places_.route ? 0.14 : 0.3, 1)
                       : add(Role::kGreedy, 1, 2.5);
    } else if (useful_[place] && (from_bridge || node.bridge)) {
      add(Role::kBridge, 1, 2, true);
    } else if (node.from == state_.standing) {
      add(Role::kWaiting, 0.6, 1);
    } else if (crowding_ == 2) {
      return;
    } else if (role == Role::kBridge) {
      add(Role::kBridge, crowding_ == 0 ? 0.8 : 0.25, 1, crowding_ == 0);
    } else if (node.in_range && !is_wrong(node)) {
      add(Role::kMatch, crowding_ == 0 ? 0.7 : 0.5, 1.5);
    } else if (crowding_ == 0 && !places_.route) {
      add(Role::kOutOfRange, 0.2, 1);
    }
  }

  /// Circles round where the search stands, and round what this step is about.
  void add_cursor(MapLayer& layer) const {
    const Colours& colours = theme().colours();
    if (state_.standing && at_[*state_.standing]) {
      layer.marks.push_back(
          {*at_[*state_.standing], {with_alpha(colours.accent, 0.22), Marker::kDisc}, 30});
    }
    if (!state_.subject || !at_[*state_.subject]) return;
    const QPointF at = *at_[*state_.subject];
    layer.marks.push_back({at, {colours.text, Marker::kRing}, 22});
    if (const float distance = state_.nodes[*state_.subject].distance;
        distance != kNoDistance && distance != 0) {
      layer.labels.push_back({at, format_number(distance, 4), colours.text, {0, -22}});
    }
  }

  const QueryRun& run_;
  const ReplayState& state_;
  bool finished_;
  const Places& places_;
  std::vector<bool> waiting_;
  /// On the route to a true match.
  std::vector<bool> useful_;
  std::vector<std::optional<QPointF>> at_;
  std::size_t crowding_ = 0;
  std::map<Role, std::vector<MapMark>> marks_;
  std::map<Role, std::vector<MapLine>> lines_;
};

}  // namespace

Role role_of(const ReplayNode& node, const NodeRoles& roles) {
  if (node.match) return Role::kMatch;
  if (node.in_range) return Role::kUnreported;
  if (node.walked) return Role::kGreedy;
  if (node.bridge) return Role::kBridge;
  return roles.is_data(node.node) ? Role::kOutOfRange : Role::kQueryNode;
}

MapLayer trace_layer(const QueryRun& run, const ReplayState& state, bool finished,
                     const Places& places) {
  return TracePainter(run, state, finished, places).paint();
}

MapLayer miss_layer(const QueryRun& run, const Miss& miss, const Places& places) {
  const Placement& place = places.node;
  const Style missed = theme().style(Role::kMissed);
  MapLayer layer;
  std::optional<QPointF> last;
  for (const PathNode& stop : miss.path) {
    const auto at = place(stop.node);
    if (at && last) add_trace_edge(layer.lines, places, *last, *at, {missed.colour, 2.5, true});
    const bool between = &stop != &miss.path.front() && &stop != &miss.path.back();
    if (at && between) {
      const Marker marker = stop.row.side == Side::kData ? Marker::kRing : Marker::kHollowDiamond;
      layer.marks.push_back({*at, {missed.colour, marker}, 13, stop.row});
    }
    last = at;
  }
  if (const auto at = place(run.trace().roles.data_node(miss.row))) {
    const RowRef row{Side::kData, miss.row};
    layer.marks.push_back({*at, {with_alpha(missed.colour, 0.18), Marker::kDisc}, 30});
    layer.marks.push_back({*at, missed, 16, row, true});
    layer.labels.push_back({*at,
                            tr("Missed %1").arg(row_phrase(run.inputs.workload, row)),
                            missed.colour,
                            {0, at->y() > places.query.y() ? -25.0 : 25.0}});
  }
  return layer;
}

std::vector<NodeId> nodes_worth_framing(const QueryRun& run, const Miss* miss,
                                        std::size_t first_step) {
  std::vector<NodeId> nodes;
  for (const TraceEvent& event : std::span(run.trace().events).subspan(first_step)) {
    const bool met = event.kind == EventKind::kDistance || event.kind == EventKind::kSkip;
    // The layers above span the whole map, and a top-k search is about where it ends.
    if (run.trace().is_nearest() && first_step == 0 && event.phase != Phase::kGreedy) continue;
    if (event.kind == EventKind::kPop ||
        (met && (event.from != kNoNode || run.trace().config.probes())))
      nodes.push_back(event.node);
  }
  for (const Match& match : run.truth) nodes.push_back(run.trace().roles.data_node(match.row));
  if (miss != nullptr) {
    for (const PathNode& stop : miss->path) nodes.push_back(stop.node);
  }
  return nodes;
}

std::size_t start_of_leg(const Trace& trace, std::size_t step) {
  std::size_t start = 0;
  for (std::size_t at = 0; at <= step && at < trace.events.size(); ++at) {
    if (trace.events[at].kind != EventKind::kPop) continue;
    start = at;
    if (trace.events[at].phase == Phase::kExpansion) break;
  }
  return start;
}

QString role_title(const Trace& trace, Role role) {
  if (!trace.is_nearest()) return title_of(role);
  return role == Role::kMatch        ? tr("In the true top %1").arg(trace.question.k())
         : role == Role::kGreedy     ? tr("Expanded")
         : role == Role::kOutOfRange ? tr("Measured")
                                     : title_of(role);
}

MapKey wrong_result_key(std::size_t k) {
  return {tr("Kept, but not in the true top %1").arg(k),
          {theme().colours().danger, Marker::kTriangleDown}};
}

std::vector<MapKey> trace_legend(const QueryRun& run, bool finished) {
  const Trace& trace = run.trace();
  std::set<Role> roles{Role::kQuery};
  bool wrong = trace.is_nearest() && !finished;
  for (const Find& find : finds_of(run)) {
    wrong = wrong || find.wrong;
    if (!find.wrong) roles.insert(Role::kMatch);
  }
  if (!run.missed.empty()) roles.insert(Role::kMissed);
  if (trace.config.walks() && !finished) roles.insert(Role::kWaiting);
  // A finished exact scan marks only its matches.
  if (!trace.config.walks() && (!finished || trace.config.probes()))
    roles.insert(Role::kOutOfRange);
  if (trace.config.walks()) {
    for (const ReplayNode& node : run.replay.at(SIZE_MAX).nodes) {
      if (node.seed) roles.insert(Role::kSeed);
      if (node.node == trace.roles.query_node(trace.query) || node.match) continue;
      if (!node.seed || node.in_range) roles.insert(role_of(node, trace.roles));
    }
  }
  std::vector<MapKey> legend;
  for (const Role role :
       {Role::kMatch, Role::kMissed, Role::kQuery, Role::kWaiting, Role::kGreedy, Role::kBridge,
        Role::kSeed, Role::kOutOfRange, Role::kQueryNode, Role::kUnreported}) {
    if (role == Role::kQuery && wrong) legend.push_back(wrong_result_key(trace.question.k()));
    if (roles.contains(role)) legend.push_back({role_title(trace, role), theme().style(role)});
  }
  return legend;
}

}  // namespace joinscope
