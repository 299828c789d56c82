#include "ui/widgets/trace_view.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "ui/render/format.hpp"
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
  if (std::exchange(step_, step) != step) draw_step();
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
  const bool drawn = run_ && query_place();
  std::vector<MapKey> legend = drawn ? trace_legend(*run_) : std::vector<MapKey>();
  legend.insert(legend.end(), extra_legend_.begin(), extra_legend_.end());
  set_legend(legend_shown_ ? std::move(legend) : std::vector<MapKey>());
  draw_ground();
  draw_step();
}

void TraceView::draw_step() {
  const auto query = run_ ? query_place() : std::nullopt;
  const Placement place = [this](NodeId node) { return place_of(node); };
  const bool lost = query && miss_ && step_ >= miss_->lost_at;
  set_layer(kMissLevel, lost ? miss_layer(*run_, *miss_, {place, *query}) : MapLayer());
  if (!query) {
    set_layer(kTraversalLevel, {});
    return;
  }
  const std::size_t events = run_->trace().events.size();
  const bool finished = events == 0 || step_ >= events - 1;
  MapLayer layer = trace_layer(*run_, state_to_draw(*run_, step_), finished, {place, *query});
  const std::optional<float> kth = run_->replay.kth_at(step_);
  if (const auto radius = kth ? radius_of_distance(*kth) : std::nullopt) {
    const QColor green = theme().style(Role::kMatch).colour;
    layer.shapes.push_back({circle_outline(*query, *radius), green, with_alpha(green, 0.06), 2});
    layer.labels.push_back(
        {*query + QPointF(*radius, *radius) / std::numbers::sqrt2,
         tr("%1 nearest: %2")
             .arg(to_qt(ordinal(run_->trace().question.k())), format_number(*kth, 4)),
         green,
         {60, -12}});
  }
  set_layer(kTraversalLevel, std::move(layer));
}

}  // namespace joinscope
