#pragma once

#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "core/api/build_steps.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

/// Observes a build. The builders tell it their candidates and what they kept, and it decides
/// nothing. Any thread may call it. Its steps have no distances yet.
class BuildLog {
 public:
  explicit BuildLog(BuildWatch watch) : watch_(watch) {}

  /// From now on the builder's node i is `order[i]`. With an empty one, numbers are the graph's.
  void renumber(std::span<const NodeId> order) { order_ = order; }
  /// Whether the candidates of this node are wanted.
  [[nodiscard]] bool follows(NodeId node) const { return named(node) == watch_.node; }

  /// Starts a pass over the nodes. The steps of a pass are put in the order of their `turn`, so
  /// that they are the same at any thread count.
  void begin_pass() { ++pass_; }
  /// Keeps the step if it is watched.
  void note(NodeId turn, BuildStep step);

  /// What `node` made of all that it has `seen`, measured in `space`. Only the `considered` nearest
  /// were put to the rule, and it could keep `most`.
  struct Choice {
    NodeId node = kNoNode;
    std::span<const Neighbour> seen;
    std::span<const Neighbour> considered;
    std::span<const NodeId> kept;
    std::size_t most = 0;
    std::uint8_t layer = 0;
    BuildReason kept_because = BuildReason::kUnblocked;
  };
  void note_choice(const Space& space, const Choice& choice);
  /// A list that has grown too long was pruned again: it held `seen`, and now holds `kept`.
  void note_shortening(NodeId turn, const Space& space, const Choice& choice);

  [[nodiscard]] std::vector<BuildStep> steps();

 private:
  [[nodiscard]] NodeId named(NodeId node) const {
    return order_.empty() || node == kNoNode ? node : order_[node];
  }
  [[nodiscard]] bool watches_edge(NodeId from, NodeId to) const {
    return watch_.whole || follows(from) || follows(to);
  }

  BuildWatch watch_;
  std::span<const NodeId> order_;
  std::uint32_t pass_ = 0;
  std::mutex mutex_;
  std::vector<std::pair<std::pair<std::uint32_t, NodeId>, BuildStep>> steps_;
};

}  // namespace joinscope
