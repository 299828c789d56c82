#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/graph/index.hpp"
#include "core/graph/visited.hpp"
#include "core/join/model/trace.hpp"

namespace joinscope {

/// Best-first search for the nearest data rows. It walks through every node, but only rows that
/// the workload offers fill the beam, so it serves a union index and a filtered set alike. In a
/// self-join a row is not its own neighbour. One object serves many searches on one thread.
class alignas(64) NearestSearch {
 public:
  /// Both must outlive this.
  NearestSearch(const Workload& workload, const Index& index);

  /// The `beam` nearest nodes found, nearest first, valid until the next search. It starts from
  /// the entry, and from the `hints`. `events`, if given, gets the trace.
  std::span<const Neighbour> run(RowId query, std::size_t beam, std::span<const NodeId> hints = {},
                                 std::vector<TraceEvent>* events = nullptr);

  [[nodiscard]] const NodeRoles& roles() const { return roles_; }
  /// Of all searches so far.
  [[nodiscard]] std::uint64_t distances() const { return distances_; }

 private:
  void descend();
  void visit(std::span<const NodeId> nodes, NodeId from);
  void consider(Neighbour found);
  [[nodiscard]] bool beyond_beam(Neighbour point) const;
  void record(EventKind kind, Neighbour point, TraceEvent details = {});

  const Workload* workload_;
  const Index* index_;
  NodeRoles roles_;
  Visited visited_;
  /// Heaps: the nearest that waits, and the farthest of the best, are in front.
  std::vector<Neighbour> waiting_;
  std::vector<Neighbour> best_;
  Buffer<NodeId> fresh_;
  Buffer<float> squares_;
  std::uint64_t distances_ = 0;

  RowId query_ = kNoRow;
  std::size_t beam_ = 0;
  Phase phase_ = Phase::kSeed;
  std::vector<TraceEvent>* events_ = nullptr;
};

}  // namespace joinscope
