// How a graph came by its edges.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/api/build_steps.hpp"
#include "core/api/project.hpp"

namespace joinscope {

/// How the graph that a replay built compares with the one in use.
enum class Fidelity : std::uint8_t {
  kExact,
  /// The graphs differ, but the watched node has the same edges in both.
  kSameAtNode,
  kDiffers,
  /// The graph was imported, and there are no steps.
  kUnknown,
};

/// A build that was run again under an observer.
struct BuildRecord {
  Workload workload;
  /// The graph in use.
  IndexPtr index;
  NodeRoles roles;
  BuildWatch watch;
  std::vector<BuildStep> steps;
  Fidelity fidelity = Fidelity::kUnknown;
  /// Each node that repeats an earlier one, ascending, with the first node of its kind.
  std::vector<std::pair<NodeId, NodeId>> copies;

  /// The node that stood for this one in the build.
  [[nodiscard]] NodeId original_of(NodeId node) const;
  /// "row 7", "query 3".
  [[nodiscard]] std::string name(NodeId node) const;
  /// Plain, by the metric that the graph is built with, which is L2 under the inner product.
  [[nodiscard]] float distance(NodeId a, NodeId b) const;
};
using BuildRecordPtr = std::shared_ptr<const BuildRecord>;

/// Builds `index` again, which takes as long as it did at first, and compares the two graphs.
BuildRecord record_build(const Workload& workload, const IndexPtr& index, BuildWatch watch,
                         const Progress& progress = {});

struct BuiltEdge {
  std::uint8_t layer = 0;
  NodeId from = kNoNode;
  NodeId to = kNoNode;
  /// The step that added it.
  std::size_t step = 0;
};

/// The watched edges that stand after the steps 0 to `step`, the oldest first.
std::vector<BuiltEdge> edges_at(const BuildRecord& record, std::size_t step = SIZE_MAX);

/// The parts of a build, as a timeline names them.
enum class BuildStage : std::uint8_t { kSearch, kPruning, kReverse, kRepair, kAdditions };
BuildStage stage_of(const BuildStep& step);

/// One sentence on a step.
std::string narrate(const BuildRecord& record, std::size_t step);
/// How the watched node, or else the whole graph, ended up.
std::string summarise(const BuildRecord& record);
/// Why the steps are not those of the graph in use. Empty if they are.
std::string doubt_about(const BuildRecord& record);

/// The watched node's base layer in figures.
struct BuildTally {
  std::size_t candidates = 0;
  std::size_t kept = 0;
  std::size_t blocked = 0;
  /// At the end.
  std::size_t edges = 0;
  std::size_t edges_to_queries = 0;
  std::size_t data_candidates = 0;
  std::size_t data_blocked_by_queries = 0;
};
BuildTally tally(const BuildRecord& record);

struct EdgeAnswer {
  /// In the base layer of the graph in use.
  bool exists = false;
  /// The reason of the deciding step, or else "not_met", "same_node", "copy" or "unknown".
  std::string_view cause;
  std::optional<std::size_t> step;
  /// For a graph whose build is not known, only a neighbour that lies in the lune.
  NodeId blocker = kNoNode;
  std::string sentence;
};

/// Why the watched node has an edge to `target`, or has none.
EdgeAnswer explain_edge(const BuildRecord& record, NodeId target);

/// The watched node at the origin, and each other node of its steps at its true Euclidean distance.
/// A pruned candidate also lies at its true distance from its blocker, so its lune can be drawn.
/// Ascending by node.
std::vector<std::pair<NodeId, Point2>> layout_around(const BuildRecord& record);

}  // namespace joinscope
