#include "ui/widgets/trace_view.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "core/api/node_report.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/curves.hpp"
#include "ui/widgets/legend.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/trace_layer.hpp"

namespace joinscope {
namespace {

/// Of a long scan, the points out of range are the cloud itself. Only the latest are marked, which
/// also spares replaying a million rows for every step.
ReplayState state_to_draw(const QueryRun& run, std::size_t step) {
  constexpr std::size_t kShortScan = 300;
  constexpr std::size_t kScanTail = 40;
  const Trace& trace = run.trace();
  if (trace.config.walks() ||
      trace.work.distances() <= (trace.config.exact() ? kShortScan : 100 * kShortScan))
    return run.replay.at(step);
  const std::size_t last = std::min(step, trace.events.size() - 1);
  ReplayState state;
  for (std::size_t at = 0; at <= last; ++at) {
    const TraceEvent& event = trace.events[at];
    if (event.kind == EventKind::kDrop) {
      std::erase_if(state.nodes, [&](const ReplayNode& node) { return node.node == event.node; });
    } else if (event.kind == EventKind::kKeep) {
      state.nodes.push_back({.node = event.node, .distance = event.distance, .match = true});
    } else if (event.kind == EventKind::kDistance && (event.flag || at + kScanTail > last)) {
      state.nodes.push_back(
          {.node = event.node, .distance = event.distance, .in_range = event.flag});
    } else if (event.kind == EventKind::kMatch && !trace.is_nearest()) {
      state.nodes.back().match = true;
    }
  }
  if (!state.nodes.empty()) state.subject = static_cast<std::uint32_t>(state.nodes.size() - 1);
  return state;
}

}  // namespace

TraceView::TraceView(Jobs& jobs, QWidget* parent) : MapView(jobs, parent) {
  connect(&theme(), &Theme::changed, this, &TraceView::refresh);
}

void TraceView::set_step(std::size_t step) {
  const bool was_finished = finished();
  if (std::exchange(step_, step) == step) return;
  // The finished picture has a legend of its own.
  finished() == was_finished ? draw_step() : refresh();
}

bool TraceView::finished() const {
  return !run_ || step_ >= std::max<std::size_t>(run_->trace().events.size(), 1) - 1;
}

void TraceView::set_marked(std::optional<RowRef> row) {
  if (std::exchange(marked_, row) != row) draw_step();
}

std::vector<MapKey> TraceView::keys() const {
  return run_ && query_place() ? trace_legend(*run_, finished()) : std::vector<MapKey>();
}

void TraceView::set_miss(const Miss* miss) {
  if (miss == nullptr ? !miss_ : miss_ && miss_->row == miss->row) return;
  miss_ = miss != nullptr ? std::optional(*miss) : std::nullopt;
  refresh();
}

void TraceView::set_extra_legend(std::vector<MapKey> entries) {
  extra_legend_ = std::move(entries);
  refresh();
}

void TraceView::set_legend_shown(bool shown) {
  if (std::exchange(legend_shown_, shown) != shown) refresh();
}

void TraceView::show_run(QueryRunPtr run) {
  if (run != run_) miss_.reset();
  run_ = std::move(run);
  if (run_) {
    describe_row = [run = run_](RowRef row) {
      return row_card(run->inputs.workload, row, run->trace().query, run->trace().question);
    };
  } else {
    describe_row = nullptr;
  }
  refresh();
}

void TraceView::refresh() {
  shown_keys_ = legend_shown_ ? short_legend(keys(), extra_legend_) : std::vector<MapKey>();
  set_legend(shown_keys_);
  draw_ground();
  draw_step();
}

void TraceView::draw_step() {
  draw_search();
  MapLayer layer;
  const NodeId node = marked_ && run_ && query_place() ? node_of(*run_, *marked_) : kNoNode;
  if (const auto at = node != kNoNode ? place_of(node) : std::nullopt) {
    const QColor& accent = theme().colours().accent;
    layer.marks.push_back({*at, {accent, Marker::kRing}, 24});
    const auto edges = run_->trace().config.walks() ? graph_of(*run_->inputs.index).edges[node]
                                                    : std::span<const NodeId>();
    for (const NodeId target : edges) {
      const auto to = place_of(target);
      if (!to) continue;
      add_curve(layer.lines, edge_route_ ? edge_route_(*at, *to) : QPolygonF({*at, *to}),
                {with_alpha(accent, 0.7), 1.1, false, true}, 1 / camera().scale);
    }
  }
  set_layer(kMissLevel + 9, std::move(layer));
}

void TraceView::draw_search() {
  const auto query = run_ ? query_place() : std::nullopt;
  if (!query) {
    set_layer(kMissLevel, {});
    return set_layer(kTraversalLevel, {});
  }
  const Places places{[this](NodeId node) { return place_of(node); }, *query, edge_route_,
                      1 / camera().scale};
  const bool lost = miss_ && step_ >= miss_->lost_at;
  set_layer(kMissLevel, lost ? miss_layer(*run_, *miss_, places) : MapLayer());
  MapLayer layer = trace_layer(*run_, state_to_draw(*run_, step_), finished(), places);
  const std::optional<float> kth = run_->replay.kth_at(step_);
  if (const auto radius = kth ? radius_of_distance(*kth) : std::nullopt) {
    // Until it has shrunk to the true one, it holds rows that do not belong.
    const bool right = finished() && run_->missed.empty();
    const QColor colour = right ? theme().style(Role::kMatch).colour : theme().colours().muted;
    layer.shapes.push_back({circle_outline(*query, *radius), colour, {}, 2});
    layer.labels.push_back(
        {*query + QPointF(*radius, *radius) / std::numbers::sqrt2,
         tr("%1 nearest: %2")
             .arg(to_qt(ordinal(run_->trace().question.k())), format_number(*kth, 4)),
         colour,
         {60, -12}});
  }
  set_layer(kTraversalLevel, std::move(layer));
}

}  // namespace joinscope
