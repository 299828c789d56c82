#include <algorithm>
#include <iterator>

#include "core/api/replay.hpp"
#include "core/join/recall.hpp"

namespace joinscope {
namespace {

std::vector<OwnStep> events_only_in(EventKind kind, const Trace& trace, const Trace& other) {
  std::vector<RowRef> theirs;
  for (const TraceEvent& event : other.events) {
    if (event.kind == kind) theirs.push_back(other.roles.locate(event.node));
  }
  std::ranges::sort(theirs);
  std::vector<OwnStep> own;
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    if (event.kind != kind) continue;
    const RowRef row = trace.roles.locate(event.node);
    if (!std::ranges::binary_search(theirs, row)) own.push_back({row, event.distance, step});
  }
  return own;
}

}  // namespace

OwnSteps steps_only_in(const Trace& trace, const Trace& other) {
  return {events_only_in(EventKind::kDistance, trace, other),
          events_only_in(EventKind::kMatch, trace, other)};
}

std::vector<RowId> disputed_queries(const Workload& workload, const PairTable& a,
                                    const PairTable& b) {
  PairTable in_one;
  for (RowId query = 0; query < a.queries(); ++query) {
    // Equally near rows are no disagreement.
    if (!a.nearest || recall_of(a, b, query).value() < 1 || recall_of(b, a, query).value() < 1)
      std::ranges::set_symmetric_difference(a.of(query), b.of(query),
                                            std::back_inserter(in_one.matches), {}, &Match::row,
                                            &Match::row);
    in_one.offsets.push_back(in_one.size());
  }
  std::vector<std::size_t> disputed;
  count_partners(workload, in_one, disputed);
  std::vector<RowId> queries;
  for (RowId query = 0; query < disputed.size(); ++query) {
    if (disputed[query] > 0) queries.push_back(query);
  }
  std::ranges::stable_sort(queries, std::greater(), [&](RowId query) { return disputed[query]; });
  return queries;
}

}  // namespace joinscope
