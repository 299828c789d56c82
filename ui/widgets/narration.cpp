#include "ui/widgets/narration.hpp"

#include <QCoreApplication>

#include "ui/render/format.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

class Narrator {
  Q_DECLARE_TR_FUNCTIONS(Narrator)

 public:
  Narrator(const QueryRun& run, const TraceEvent& event)
      : run_(run), trace_(run.trace()), event_(event) {}

  [[nodiscard]] QString sentence() const {
    switch (event_.kind) {
      case EventKind::kSeed:
        return seed();
      case EventKind::kDistance:
        return measurement();
      case EventKind::kMatch:
        if (trace_.is_nearest()) return returned();
        return tr("%1 is a match: %2 is under the threshold of %3.")
            .arg(node(), distance(), format_value(trace_.threshold, Unit::kPlain, 6));
      case EventKind::kUnreported:
        return unreported();
      case EventKind::kEnqueue:
        return enqueued();
      case EventKind::kEvict:
        return tr("The queue is full, so %1, the farthest at %2, is dropped.")
            .arg(node(), distance());
      case EventKind::kPop:
        return popped();
      case EventKind::kSkip:
        return tr("The expansion passes over %1, as it steps only on data.").arg(node());
      case EventKind::kStop:
        return stopped();
      case EventKind::kDecision:
        return decision();
      case EventKind::kKeep:
        return tr("%1, at %2, is among the %3 nearest so far.")
            .arg(node(), distance())
            .arg(trace_.question.k());
      case EventKind::kDrop:
        return tr("%1, at %2, gives up its place among the %3 nearest.")
            .arg(node(), distance())
            .arg(trace_.question.k());
      case EventKind::kProbe:
        return tr("The query probes cell %1, the next nearest to it, and looks at all its rows.")
            .arg(event_.cell);
      case EventKind::kCache:
        return tr("%1, at %2, is kept as a seed for this query's children.")
            .arg(node(), distance());
    }
    return {};
  }

 private:
  [[nodiscard]] QString name(NodeId node) const {
    if (node == trace_.roles.query_node(trace_.query)) return tr("the query's own node");
    return row_phrase(run_.inputs.workload, trace_.roles.locate(node));
  }
  [[nodiscard]] QString node() const { return name(event_.node); }
  [[nodiscard]] QString distance() const { return format_number(event_.distance, 4); }

  [[nodiscard]] QString seed() const {
    switch (event_.source) {
      case SeedSource::kOwnNode:
        return tr("The search starts at the query's own node in the graph, which costs nothing.");
      case SeedSource::kParent:
        return tr("%1 is a seed that the parent, %2, has left.")
            .arg(node(), row_phrase(run_.inputs.workload, {Side::kQuery, trace_.parent}));
      case SeedSource::kWitness:
        return tr("%1 is a seed: the NN-Map has it stored for this query.").arg(node());
      default:
        return tr("%1 is a seed: it is the graph's entry, where any search can start.").arg(node());
    }
  }

  [[nodiscard]] QString measurement() const {
    const QString verdict = trace_.is_nearest() && trace_.roles.is_data(event_.node) ? nearness()
                            : !trace_.roles.is_data(event_.node) ? tr("no data, and so no match")
                            : event_.flag                        ? tr("in range")
                                                                 : tr("out of range");
    if (event_.from == kNoNode) return tr("%1 lies at %2: %3.").arg(node(), distance(), verdict);
    return tr("%1, a neighbour of %2, lies at %3: %4.")
        .arg(node(), name(event_.from), distance(), verdict);
  }

  [[nodiscard]] QString nearness() const {
    const RowId row = trace_.roles.data_row(event_.node);
    if (event_.phase == Phase::kDescent)
      return tr("the descent moves there only if that is nearer");
    if (!run_.inputs.workload.offers(row))
      return tr("deleted or filtered, so it cannot be a result");
    const auto kth = run_.replay.kth_at(static_cast<std::size_t>(&event_ - trace_.events.data()));
    if (!kth) return tr("fewer than %1 rows are known so far").arg(trace_.question.k());
    return (event_.distance < *kth ? tr("nearer than the k-th so far, at %1")
                                   : tr("no nearer than the k-th so far, at %1"))
        .arg(format_number(*kth, 4));
  }

  [[nodiscard]] QString returned() const {
    const std::vector<Match> results = ranked(trace_.matches);
    const auto rank = std::ranges::find(results, trace_.roles.data_row(event_.node), &Match::row) -
                      results.begin();
    return tr("%1, at %2, is returned as the %3 nearest.")
        .arg(node(), distance(), to_qt(ordinal(static_cast<std::size_t>(rank) + 1)));
  }

  [[nodiscard]] QString unreported() const {
    const Workload& workload = run_.inputs.workload;
    if (!workload.offers(trace_.roles.data_row(event_.node))) {
      return tr("%1 is in range, but takes no part in this join.").arg(node());
    }
    return tr("A row is never a match of itself.");
  }

  [[nodiscard]] QString enqueued() const {
    if (trace_.is_nearest() && event_.phase == Phase::kDescent)
      return tr("%1 is the nearest on this layer so far.").arg(node());
    if (trace_.is_nearest()) return tr("%1 is within the beam, and joins the queue.").arg(node());
    if (event_.phase != Phase::kExpansion) {
      return tr("%1 joins the queue, where the nearest comes first.").arg(node());
    }
    return event_.flag ? tr("%1 joins the queue: its neighbours may be in range too.").arg(node())
                       : tr("%1, at %2, joins the queue as a possible bridge to more matches.")
                             .arg(node(), distance());
  }

  [[nodiscard]] QString popped() const {
    if (event_.phase == Phase::kDescent) {
      return tr("On layer %1 the search stands at %2, and looks at its neighbours.")
          .arg(event_.count)
          .arg(node());
    }
    if (event_.phase == Phase::kGreedy) {
      return tr("The search moves to %1, the nearest in the queue, and looks at its neighbours.")
          .arg(node());
    }
    return event_.flag ? tr("The expansion takes %1 from the queue, and looks at its neighbours.")
                             .arg(node())
                       : tr("%1, at %2, is no match, but the search crosses it as a bridge.")
                             .arg(node(), distance());
  }

  [[nodiscard]] QString stopped() const {
    const QString found = format_count(trace_.matches.size(), tr("match"), tr("matches"));
    switch (event_.rule) {
      case StopRule::kInRange:
        return tr("The greedy search has done its job: the nearest in the queue, %1, is in range.")
            .arg(node());
      case StopRule::kConverged:
        return tr("The greedy search gives up after %1 that brought nothing nearer.")
            .arg(format_count(trace_.config.as_walk().convergence, tr("move"), tr("moves")));
      case StopRule::kNeighbourhoodProbed:
        return tr(
            "The greedy search ends: on the merged index it goes no further than the "
            "query's own neighbours.");
      case StopRule::kMapSaysNone:
        return tr("The NN-Map has the nearest row at %1, out of range, so nothing is searched.")
            .arg(distance());
      case StopRule::kBeamExhausted:
        if (trace_.is_nearest())
          return tr("The search ends: the nearest in the queue, %1 at %2, lies beyond the whole "
                    "beam.")
              .arg(node(), distance());
        return tr("The search ends with %1: every bridge that fitted in the beam has been tried.")
            .arg(found);
      default:
        return event_.phase == Phase::kExpansion
                   ? tr("Nothing is left to visit, so the search ends with %1.").arg(found)
                   : tr("The greedy search ends, as its queue is empty.");
    }
  }

  [[nodiscard]] QString decision() const {
    const QString outcome = event_.flag ? tr("the expansion may cross points that are out of range")
                                        : tr("the expansion steps only on points in range");
    if (trace_.config.as_walk().hybrid != Hybrid::kAdaptive) {
      return (event_.flag ? tr("Hybrid search is on, so %1.") : tr("Hybrid search is off, so %1."))
          .arg(outcome);
    }
    if (event_.distance < 0) {
      return tr("The query has no OOD score and counts as out of distribution, so %1.")
          .arg(outcome);
    }
    return tr("The OOD score of %1 is %2 the cut-off of %3, so %4.")
        .arg(format_number(event_.distance), event_.flag ? tr("above") : tr("not above"))
        .arg(trace_.config.as_walk().ood_cutoff)
        .arg(outcome);
  }

  const QueryRun& run_;
  const Trace& trace_;
  const TraceEvent& event_;
};

}  // namespace

QString narrate(const QueryRun& run, std::size_t step) {
  const auto& events = run.trace().events;
  if (events.empty()) return {};
  return capitalised(Narrator(run, events[std::min(step, events.size() - 1)]).sentence());
}

}  // namespace joinscope
