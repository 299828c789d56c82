#include "core/api/finds.hpp"

#include <algorithm>
#include <span>

namespace joinscope {

std::optional<float> farthest_truth(const QueryRun& run) {
  if (run.truth.empty()) return std::nullopt;
  return std::ranges::max(run.truth, {}, &Match::distance).distance;
}

bool is_wrong_result(const QueryRun& run, RowId row, float distance) {
  const Trace& trace = run.trace();
  if (!trace.is_nearest() || std::ranges::binary_search(run.truth, row, {}, &Match::row))
    return false;
  // A result's distance is computed once more, and that value decides a tie.
  const auto result = std::ranges::lower_bound(trace.matches, row, {}, &Match::row);
  if (result != trace.matches.end() && result->row == row) distance = result->distance;
  return distance > farthest_truth(run).value_or(distance);
}

std::vector<Find> finds_of(const QueryRun& run) {
  const Trace& trace = run.trace();
  std::vector<Find> finds;
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    if (event.kind != (trace.is_nearest() ? EventKind::kKeep : EventKind::kMatch)) continue;
    const RowId row = trace.roles.data_row(event.node);
    if (std::ranges::binary_search(trace.matches, row, {}, &Match::row))
      finds.push_back({step, is_wrong_result(run, row, event.distance)});
  }
  return finds;
}

std::size_t distances_after(const Trace& trace, std::size_t step) {
  const auto rest = std::span(trace.events).subspan(std::min(step + 1, trace.events.size()));
  return static_cast<std::size_t>(
      std::ranges::count(rest, EventKind::kDistance, &TraceEvent::kind));
}

}  // namespace joinscope
