#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "core/graph/graph.hpp"
#include "core/graph/index_kinds.hpp"
#include "core/support/option.hpp"
#include "core/support/progress.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {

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
  /// The learned graph: the most queries that it learns from.
  std::size_t examples = 10'000;

  bool operator==(const IndexOptions&) const = default;
};

template <>
std::span<const Option<IndexOptions>> options_of<IndexOptions>();

/// Those of the options that shape a graph of their kind. Equal words give equal graphs.
std::string build_settings(const IndexOptions& options);

/// A graph with the vectors that its nodes stand for.
struct Index {
  Space space;
  Graph graph;
  /// What it was built with, and is updated by.
  IndexOptions options;
  /// How long the build took, whenever that was; 0 if unknown.
  double build_seconds = 0;
};

using IndexPtr = std::shared_ptr<const Index>;

/// A graph from elsewhere over this set. Throws Error if their sizes differ.
IndexPtr imported_index(const VectorSetPtr& set, Graph graph);

/// Every node is reachable from the entry, and a seed gives one graph at any thread count.
Index build_index(const Space& space, const IndexOptions& options, const Progress& progress = {});

}  // namespace joinscope
