#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/join/model/trace.hpp"
#include "core/join/query_lens.hpp"

namespace joinscope {

/// The steps of a trace at which things happened to one node.
struct NodeHistory {
  std::optional<std::size_t> measured;
  std::optional<std::size_t> expanded;
  std::optional<std::size_t> queued_for_expansion;
  std::optional<std::size_t> evicted;
  std::optional<std::size_t> skipped;
};

/// A trace, rearranged for asking what became of a node.
struct SearchRecord {
  explicit SearchRecord(const Trace& trace);

  [[nodiscard]] NodeHistory history(NodeId node) const {
    const auto found = histories.find(node);
    return found == histories.end() ? NodeHistory{} : found->second;
  }

  std::unordered_map<NodeId, NodeHistory> histories;
  /// The seeds, and every node on which the search stood.
  std::vector<NodeId> starts;
  /// The last step of all if the phase has no stop of its own.
  std::size_t greedy_stop = 0;
  std::size_t expansion_stop = 0;
  /// The nearest data node that was measured.
  std::optional<float> closest;
  /// Whether the expansion had anything to start from.
  bool expansion_ran = false;
  bool seeded_own_node = false;
};

/// For each of `targets`, the way from one of the record's starts that passes the fewest nodes
/// which are neither expanded nor in range; then the fewest of those that are not data; then the
/// nearest ones. It is empty where there is no way.
std::vector<std::vector<MeasuredNode>> cheapest_paths(const QueryLens& lens,
                                                      const SearchRecord& record,
                                                      std::span<const NodeId> targets,
                                                      const Progress& progress = {});

}  // namespace joinscope
