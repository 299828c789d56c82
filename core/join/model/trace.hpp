#pragma once

#include <compare>
#include <cstdint>
#include <limits>
#include <string_view>
#include <vector>

#include "core/join/model/method.hpp"
#include "core/join/model/result.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// kOther is a third set in a union index, which the join treats like query nodes.
enum class Side : std::uint8_t { kData, kQuery, kOther };
std::string_view name_of(Side side);

/// A row of one side. In a self-join every node is data.
struct RowRef {
  Side side = Side::kData;
  RowId row = kNoRow;
  auto operator<=>(const RowRef&) const = default;
};

/// Which nodes of a graph are the data and which the queries.
class NodeRoles {
 public:
  NodeRoles() = default;
  /// Throws Error if the space does not hold the workload's data.
  NodeRoles(const Workload& workload, const Space& space);

  [[nodiscard]] bool is_data(NodeId node) const { return node - data_first_ < data_rows_; }
  [[nodiscard]] bool is_query(NodeId node) const { return node - query_first_ < query_rows_; }
  [[nodiscard]] RowId data_row(NodeId node) const { return node - data_first_; }
  [[nodiscard]] RowId query_row(NodeId node) const { return node - query_first_; }
  [[nodiscard]] NodeId data_node(RowId row) const { return data_first_ + row; }
  /// kNoNode if the graph does not hold the queries.
  [[nodiscard]] NodeId query_node(RowId row) const {
    return query_rows_ == 0 ? kNoNode : query_first_ + row;
  }
  /// For kOther, the row is the node itself.
  [[nodiscard]] RowRef locate(NodeId node) const {
    if (is_data(node)) return {Side::kData, data_row(node)};
    return is_query(node) ? RowRef{Side::kQuery, query_row(node)} : RowRef{Side::kOther, node};
  }

 private:
  NodeId data_first_ = 0;
  NodeId data_rows_ = 0;
  NodeId query_first_ = 0;
  NodeId query_rows_ = 0;
};

/// In the order in which a query passes through them.
enum class Phase : std::uint8_t { kSeed, kDescent, kGreedy, kDecide, kExpansion, kRemember };
std::string_view name_of(Phase phase);

enum class EventKind : std::uint8_t {
  /// A starting point; `source` says why. Its kDistance follows, except for the query's own node.
  kSeed,
  /// One distance computation, to `node`, a neighbour of `from` (kNoNode for a seed).
  kDistance,
  /// `node` is a result.
  kMatch,
  /// `node` is in range and walked like a match, but is no result of this query: it is filtered
  /// out or excluded, or in a self-join the query itself or a row that reports the pair instead.
  kUnreported,
  /// `node` joins the queue of the current phase. The expansion starts with an empty queue.
  kEnqueue,
  /// `node` is dropped from a full greedy queue, or is too far for the hybrid beam, whether it had
  /// been waiting or not.
  kEvict,
  /// `node` leaves the queue, and its neighbours are visited. In the descent there is no queue:
  /// `node` is where the walk stands, on layer `count`.
  kPop,
  /// The expansion passes over `node`, a neighbour of `from`, because it is not data.
  kSkip,
  /// The greedy phase or the expansion ends by `rule`; `node` is the queue's front, if any.
  kStop,
  /// Hybrid search (`flag`) or BFS. `distance` holds the OOD score where that decided.
  kDecision,
  /// `node` is kept as a seed for the query's children.
  kCache,
  /// In a top-k search, `node` becomes one of the k nearest so far, or stops being one. Those that
  /// are left at the end each get a kMatch.
  kKeep,
  kDrop,
  /// The query is joined with the rows of `cell`, the next nearest to it.
  kProbe,
};
std::string_view name_of(EventKind kind);

enum class SeedSource : std::uint8_t { kNone, kEntry, kOwnNode, kParent, kWitness };
std::string_view name_of(SeedSource source);

inline constexpr float kNoDistance = -std::numeric_limits<float>::infinity();

struct TraceEvent {
  EventKind kind;
  Phase phase;
  NodeId node = kNoNode;
  NodeId from = kNoNode;
  /// Plain; kNoDistance where it does not apply or is not known yet.
  float distance = kNoDistance;
  /// For kDecision, hybrid search. For any event with a distance, a data node in range: so a kPop
  /// in the expansion without it is a bridge.
  bool flag = false;
  StopRule rule = StopRule::kNone;
  SeedSource source = SeedSource::kNone;
  std::uint8_t count = 0;
  std::uint32_t cell = 0;

  bool operator==(const TraceEvent&) const = default;
};

/// What one query did. A step is a position in `events`.
struct Trace {
  RowId query = kNoRow;
  /// The question's own, or for a top-k search just past the farthest row that it returns.
  double threshold = 0;
  Method config;
  NodeRoles roles;
  /// Whose cache it inherited, if any.
  RowId parent = kNoRow;
  std::vector<TraceEvent> events;
  /// The same as in the untraced run.
  std::vector<Match> matches;
  QueryWork work;
  Question question;

  [[nodiscard]] bool is_nearest() const { return question.is_nearest(); }
};

}  // namespace joinscope
