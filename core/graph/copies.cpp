#include "core/graph/copies.hpp"

#include <xxhash.h>

#include <algorithm>
#include <cstring>

#include "core/support/parallel.hpp"
#include "core/support/scratch_file.hpp"

namespace joinscope {

Copies::Copies(const Space& space)
    : space_(&space), next_(space.size(), kNoNode), is_copy_(space.size()) {
  std::vector<std::pair<std::uint64_t, NodeId>> hashes(space.size());
  parallel_for(space.size(), 1 + (std::size_t{1} << 21U) / space.row_bytes(),
               [&](std::size_t begin, std::size_t end, int) {
                 for (auto node = static_cast<NodeId>(begin); node < end; ++node) {
                   hashes[node] = {XXH3_64bits(space.row(node), space.row_bytes()), node};
                 }
                 if (space.parts().front().set->on_disk() != nullptr) release_mapped_pages();
               });
  std::ranges::sort(hashes);
  for (std::size_t i = 1; i < hashes.size(); ++i) {
    const NodeId earlier = hashes[i - 1].second;
    const NodeId node = hashes[i].second;
    if (hashes[i].first == hashes[i - 1].first &&
        std::memcmp(space.row(earlier), space.row(node), space.row_bytes()) == 0) {
      next_[earlier] = node;
      is_copy_[node] = true;
    }
  }
}

std::vector<NodeId> Copies::originals() const {
  std::vector<NodeId> nodes;
  for (NodeId node = 0; node < is_copy_.size(); ++node) {
    if (!is_copy_[node]) nodes.push_back(node);
  }
  return nodes;
}

void Copies::share(EdgeLists& lists) const {
  for (NodeId node = 0; node < next_.size(); ++node) {
    if (next_[node] != kNoNode) lists[next_[node]] = lists[node];
  }
}

void Copies::add_to(EdgeLists& edges) const {
  const auto same_set = [&](NodeId a, NodeId b) {
    return b != kNoNode && &space_->part_of(a) == &space_->part_of(b);
  };
  // From a kind's first node in one set to its first node in the next set that has it.
  std::vector<NodeId> next_head(next_.size(), kNoNode);
  for (auto node = static_cast<NodeId>(next_.size()); node-- > 0;) {
    next_head[node] = same_set(node, next_[node]) ? next_head[next_[node]] : next_[node];
  }
  for (const NodeId original : originals()) {
    std::vector<NodeId>& list = edges[original];
    for (std::size_t i = 0; i < list.size(); ++i) {
      if (next_head[list[i]] != kNoNode) list.push_back(next_head[list[i]]);
    }
    if (next_[original] == kNoNode) continue;
    const std::vector<NodeId> shared = std::move(list);
    for (NodeId node = original; node != kNoNode; node = next_[node]) {
      edges[node] = shared;
      if (same_set(node, next_[node])) edges[node].push_back(next_[node]);
      for (NodeId head = original; head != kNoNode; head = next_head[head]) {
        if (head != node) edges[node].push_back(head);
      }
    }
  }
}

}  // namespace joinscope
