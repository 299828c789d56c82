#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "core/graph/graph.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

enum class IndexKind : std::uint8_t { kNsg, kHnsw, kImported };
std::string_view name_of(IndexKind kind);

struct IndexOptions {
  IndexKind kind = IndexKind::kNsg;
  std::uint64_t seed = 1;
  /// NSG: the kNN graph's degree, the largest degree (R), the search beam (L), and how many
  /// candidates are pruned (C).
  std::size_t knn = 48;
  std::size_t max_degree = 70;
  std::size_t build_beam = 60;
  std::size_t candidates = 500;
  /// HNSW: M and efConstruction.
  std::size_t hnsw_links = 16;
  std::size_t hnsw_beam = 200;

  bool operator==(const IndexOptions&) const = default;
};

/// A graph with the vectors that its nodes stand for.
struct Index {
  Space space;
  Graph graph;
  IndexKind kind = IndexKind::kNsg;
  /// How long the build took, whenever that was; 0 if unknown.
  double build_seconds = 0;
};

using IndexPtr = std::shared_ptr<const Index>;

/// Every node is reachable from the entry, and a seed gives one graph at any thread count.
Index build_index(const Space& space, const IndexOptions& options, const Progress& progress = {});

}  // namespace joinscope
