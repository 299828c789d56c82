#include "core/analysis/explain/top_k_misses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "core/join/library/library_search.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/walk/nearest_search.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

/// What the beam held when the search ended.
struct FinalBeam {
  std::size_t size = 0;
  std::size_t hidden = 0;
  std::size_t copies = 0;
  float edge = 0;
};

FinalBeam final_beam(const JoinInputs& inputs, const Trace& trace) {
  const auto is_offered = [&](NodeId node) {
    return trace.roles.is_data(node) && inputs.workload.offers(trace.roles.data_row(node));
  };
  std::vector<std::pair<float, NodeId>> held;
  for (const TraceEvent& event : trace.events) {
    if (event.kind == EventKind::kEnqueue && event.phase != Phase::kDescent &&
        (follows_faiss(inputs) || is_offered(event.node)))
      held.emplace_back(event.distance, event.node);
  }
  std::ranges::sort(held);
  held.erase(std::unique(held.begin(), held.end()), held.end());
  held.resize(std::min(held.size(), beam_width(inputs, trace.config.walk(), trace.question.k())));
  FinalBeam beam{held.size()};
  const Space& space = inputs.index->space;
  std::unordered_map<std::string_view, std::size_t> kinds;
  for (const auto& [distance, node] : held) {
    beam.hidden += is_offered(node) ? 0 : 1;
    const std::size_t same =
        ++kinds[{reinterpret_cast<const char*>(space.row(node)), space.row_bytes()}];
    beam.copies += same == 2 ? 2 : same > 2 ? 1 : 0;
    beam.edge = distance;
  }
  return beam;
}

}  // namespace

std::optional<float> full_beam_edge(const JoinInputs& inputs, const Trace& trace) {
  const FinalBeam beam = final_beam(inputs, trace);
  const bool full = beam.size == beam_width(inputs, trace.config.walk(), trace.question.k());
  return full ? std::optional(beam.edge) : std::nullopt;
}

std::string ordinal(std::size_t number) {
  constexpr std::array kEndings{"th", "st", "nd", "rd"};
  const std::size_t last = number % 100 / 10 == 1 ? 0 : number % 10;
  return fmt::format("{}{}", number, kEndings.at(last < 4 ? last : 0));
}

Miss explain_not_nearest(const JoinInputs& inputs, const Trace& trace, const SearchRecord& record,
                         const Match& match, std::vector<PathNode> path) {
  Miss miss{.row = match.row,
            .distance = match.distance,
            .path = std::move(path),
            .lost_at = record.greedy_stop,
            .rule = trace.work.stop,
            .closest = record.closest.value_or(-1)};
  const auto blame = [&](Cause cause, std::string sentence) {
    miss.cause = cause;
    miss.sentence = std::move(sentence);
    return miss;
  };
  if (miss.path.empty())
    return blame(Cause::kUnreachable,
                 "No path of edges leads to it from where the search enters the base layer, so no "
                 "ef can find it.");
  std::size_t hidden = 0;
  for (const PathNode& node : std::span(miss.path).first(miss.path.size() - 1)) {
    const NodeHistory history = record.history(node.node);
    if (history.expanded) continue;
    if (miss.wall_points++ == 0) miss.lost_at = history.measured.value_or(miss.lost_at);
    miss.wall_distance =
        miss.wall_points == 1 ? node.distance : std::max(miss.wall_distance, node.distance);
    hidden += node.row.side == Side::kData && !inputs.workload.offers(node.row.row) ? 1 : 0;
  }
  const FinalBeam beam = final_beam(inputs, trace);
  const std::string way = fmt::format(
      "The way there passes a row at {:.4g}, and the beam of {} reached only to {:.4g}.",
      miss.wall_distance, beam.size, beam.edge);
  if (2 * beam.copies > beam.size)
    return blame(
        Cause::kCrowdOfCopies,
        fmt::format(
            "{} of the beam's places went to identical rows, which mostly link to each other. {}",
            beam.copies, way));
  if (2 * beam.hidden > beam.size)
    return blame(
        Cause::kHiddenWall,
        fmt::format("FAISS lets filtered rows fill its beam, and they took {} of its places. {}",
                    beam.hidden, way));
  if (2 * hidden > miss.wall_points)
    return blame(Cause::kHiddenWall, fmt::format("It is linked only through deleted or filtered "
                                                 "rows, of which {} lie outside the beam. {}",
                                                 hidden, way));
  // Had the search come near, most of what it returns would be about as near as this row.
  const std::size_t far = std::ranges::count_if(
      trace.matches, [&](const Match& found) { return found.distance > match.distance; });
  if (far == trace.matches.size() && miss.wall_points > 1)
    return blame(
        Cause::kLocalMinimum,
        fmt::format("The search stopped in a local minimum: to reach this row, it would first "
                    "have to move away from the query. {} rows lie in the way. {}",
                    miss.wall_points, way));
  return blame(Cause::kEfTooSmall, way);
}

std::vector<Miss> explain_unprobed(const JoinInputs& inputs, const Trace& trace,
                                   std::span<const Match> missed) {
  const std::vector<CellId> cells = inputs.cells->ranked_cells(inputs.workload, trace.query);
  const auto probed = std::ranges::count(trace.events, EventKind::kProbe, &TraceEvent::kind);
  std::vector<Miss> misses;
  misses.reserve(missed.size());
  for (const Match& match : missed) {
    const CellId cell = inputs.cells->cell_of(match.row);
    misses.push_back(
        {.row = match.row,
         .distance = match.distance,
         .cause = Cause::kUnprobedCell,
         .sentence = fmt::format(
             "It lies in cell {}, the {} nearest of {}, and the query probed only the nearest {}.",
             cell, ordinal(std::ranges::find(cells, cell) - cells.begin() + 1), cells.size(),
             probed),
         .lost_at = trace.events.size() - 1});
  }
  return misses;
}

std::vector<Miss> with_stages_blamed(const JoinInputs& inputs, const Trace& trace,
                                     std::vector<Miss> misses, const Progress& progress) {
  const LibraryIndex* staged = staged_index(inputs, trace.config, trace.question);
  if (staged == nullptr) return misses;
  const PairTable best = replay_library(*staged, inputs.workload, {trace.question.k(), kEveryRow},
                                        {std::vector{trace.query}}, progress.silent())
                             .pairs;
  for (Miss& miss : misses) {
    const auto measures = [&](const TraceEvent& event) {
      return event.kind == EventKind::kDistance && event.node == trace.roles.data_node(miss.row);
    };
    if (!std::ranges::binary_search(best.of(trace.query), miss.row, {}, &Match::row)) {
      miss.cause = Cause::kQuantisation;
      miss.sentence =
          "The index ranks its rows by their codes, and by those others are nearer. Even a search "
          "that looks at every row does not return it.";
      miss.path.clear();
    } else if (std::ranges::any_of(trace.events, measures)) {
      miss.cause = trace.config.probes() ? Cause::kUnprobedCell : Cause::kEfTooSmall;
      miss.sentence = trace.config.probes()
                          ? "The library's own choice of cells leaves its cell out."
                          : "The library's own walk, which may differ from the one shown, ends "
                            "before it comes there.";
    }
  }
  return misses;
}

RowStanding standing_of(const Workload& workload, const Trace& trace, RowId row) {
  const Space space = workload.data_space();
  const std::byte* query = workload.queries->row(trace.query);
  const float squared = space.squared(query, row);
  RowStanding standing{plain_distance(workload.metric, squared)};
  if (workload.self_join() && row == trace.query) {
    standing.sentence = "A row is never a result of itself.";
  } else if (!workload.offers(row)) {
    standing.sentence = workload.data->excluded(row)
                            ? "It is deleted, or has no direction, so no search returns it."
                            : "The filter leaves it out.";
  }
  if (!standing.sentence.empty()) return standing;
  std::vector<RowId> rows = offered_rows(workload);
  if (workload.self_join()) std::erase(rows, trace.query);
  std::vector<float> squares(rows.size());
  space.squared(query, rows, squares.data());
  standing.rank = 1 + std::ranges::count_if(squares, [&](float other) { return other < squared; });
  standing.returned = std::ranges::binary_search(trace.matches, row, {}, &Match::row);
  const bool belongs = trace.is_nearest()
                           ? standing.rank <= trace.question.k()
                           : Threshold(workload, trace.question).admits(squared, trace.query, row);
  const bool ties =
      trace.is_nearest() && trace.matches.size() == trace.question.k() &&
      std::ranges::max(trace.matches, {}, &Match::distance).distance <= standing.distance;
  standing.sentence = fmt::format(
      "It is the {} nearest, at {:.4g}, {}.", ordinal(standing.rank), standing.distance,
      standing.returned ? "and is returned"
      : !belongs
          ? (trace.is_nearest() ? fmt::format("so it is not among the top {}", trace.question.k())
                                : "which is not under the threshold")
      : ties ? "and an equally near row has its place"
             : "and this search misses it");
  return standing;
}

}  // namespace joinscope
