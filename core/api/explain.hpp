// Why a search missed a row, and what finds it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/api/replay.hpp"

namespace joinscope {

struct MeasuredNode {
  NodeId node = kNoNode;
  RowRef row;
  /// From the query, plain. For data it is under the threshold just if the node is in range.
  float distance = 0;
  /// A data node nearer than the threshold.
  bool in_range = false;
};

/// Why a query did not return a true match.
enum class Cause : std::uint8_t {
  /// No path leads there from where the query started.
  kUnreachable,
  /// The greedy search stopped before it came into range.
  kGreedyGaveUp,
  /// In the merged graph, all of the query's edges lead to other queries.
  kNoDataNeighbour,
  /// Every path from what was found crosses data that is out of range.
  kOutOfRangeWall,
  /// The way there leads through query nodes, on which the expansion does not step.
  kBehindQueryNodes,
  /// A point that leads there was seen, and found no room in a queue.
  kDroppedFromQueue,
  /// The NN-Map said that the query has no match.
  kMapSaidNone,
  /// The rest are those of a top-k search, and of cells. The beam ended just short of the way
  /// there.
  kEfTooSmall,
  /// The search settled far from the query's true neighbours.
  kLocalMinimum,
  /// Deleted or filtered rows fill the beam, or stand on the way there.
  kHiddenWall,
  /// Identical rows fill the beam.
  kCrowdOfCopies,
  kUnprobedCell,
  /// By the codes of the index it is not among the nearest, however wide the search.
  kQuantisation,
};
inline constexpr std::size_t kCauseCount = static_cast<std::size_t>(Cause::kQuantisation) + 1;

/// Those that can occur under these settings.
std::vector<Cause> causes_of(const Method& config, const Question& question);
/// As in JSON: "greedy_gave_up".
std::string_view name_of(Cause cause);
/// As in the window: "The greedy search gave up".
std::string_view title_of(Cause cause);

using PathNode = MeasuredNode;

/// The verdict on one true match that a query did not return.
struct Miss {
  RowId row = kNoRow;
  float distance = 0;
  Cause cause = Cause::kUnreachable;
  /// The verdict in plain words, with its numbers.
  std::string sentence;
  /// The cheapest way there: from a node where the search stood, along edges, to the missed row,
  /// past the fewest nodes on which the search would not step. Empty if there is none.
  std::vector<PathNode> path;
  /// The place in the trace's events where the search left that path for good.
  std::size_t lost_at = 0;
  /// What ended the greedy phase, and the nearest data point that the query saw (negative if none).
  StopRule rule = StopRule::kNone;
  float closest = -1;
  /// The data points out of range on the path that the search did not expand, and the farthest.
  std::size_t wall_points = 0;
  float wall_distance = 0;
  /// The nodes on the path that are not data, and that the search did not expand.
  std::size_t query_nodes = 0;
};

/// The misses of a whole join that share one cause.
struct CauseCount {
  Cause cause = Cause::kUnreachable;
  std::size_t pairs = 0;
  /// Ascending.
  std::vector<RowId> queries;
};

/// Explains every pair of `truth` that `found`, a join with these settings, lacks. There is one
/// count for each of causes_of(), in that order. A pair of a self-join has the cause that the
/// search of the row under which it is listed gives, and counts for both rows.
std::vector<CauseCount> count_causes(const JoinInputs& inputs, const Method& config,
                                     const Question& question, const PairTable& found,
                                     const PairTable& truth, const Progress& progress = {});

/// One verdict for each of its misses.
std::vector<Miss> explain(const QueryRun& run, const Progress& progress = {});

/// Where any data row stands for a query.
struct RowStanding {
  float distance = 0;
  /// Among the rows that take part, from 1; 0 for one that takes none.
  std::size_t rank = 0;
  bool returned = false;
  /// Why it is returned or not, in plain words.
  std::string sentence;
};
RowStanding standing_of(const Workload& workload, const Trace& trace, RowId row);

/// "1st", "412th".
std::string ordinal(std::size_t number);

/// Settings that were run, and did find a missed row. to_flags(config) gives their flags.
struct Fix {
  Method config;
  /// What the query costs with them, in distance computations.
  std::uint64_t distances = 0;
  /// What to change, for a button: "Force hybrid search with bridging".
  std::string advice;
};

/// For each of `rows`, true matches that `query` misses under `spec`, the cheapest settings that
/// find it and lose none of the query's other matches. Changes that walk the same index come
/// first, so that another is built only for a row that none of them finds; `exact` comes last.
std::vector<Fix> find_fixes(const Project& project, const JoinSpec& spec, RowId query,
                            std::span<const RowId> rows, const Progress& progress = {});

}  // namespace joinscope
