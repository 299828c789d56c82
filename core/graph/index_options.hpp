#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/support/option.hpp"

namespace joinscope {

struct IndexBuilder;
extern const IndexBuilder kNsgBuilder;
extern const IndexBuilder kHnswBuilder;
/// It builds the NSG that learn_graph() starts from.
extern const IndexBuilder kLearnedBuilder;

enum class IndexKind : std::uint8_t { kNsg, kHnsw, kImported, kLearned };

struct IndexKindInfo {
  /// As typed after --index, and as in files.
  std::string_view name;
  std::string_view title;
  std::string_view help;
  /// Null for a graph that came from elsewhere.
  const IndexBuilder* builder = nullptr;
};

// A kind without a row must not compile, whatever the build's warnings.
#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wswitch"
constexpr IndexKindInfo about(IndexKind kind) {
  switch (kind) {
    case IndexKind::kNsg:
      return {"nsg", "NSG", "One layer, pruned by the relative-neighbourhood rule", &kNsgBuilder};
    case IndexKind::kHnsw:
      return {"hnsw", "HNSW", "Layers that a search descends, built by hnswlib", &kHnswBuilder};
    case IndexKind::kImported:
      return {"imported", "Imported", "The graph that came with the data"};
    case IndexKind::kLearned:
      return {
          "learned", "Learned",
          "Ours: NSG with added edges, learned from a sample of queries that lie far from the data",
          &kLearnedBuilder};
  }
  return {};
}
#pragma GCC diagnostic pop

constexpr std::string_view name_of(IndexKind kind) {
  return about(kind).name;
}

inline std::vector<IndexKind> index_kinds() {
  std::vector<IndexKind> kinds;
  while (!name_of(static_cast<IndexKind>(kinds.size())).empty())
    kinds.push_back(static_cast<IndexKind>(kinds.size()));
  return kinds;
}

/// Throws UsageError, with the names there are, for any other name.
IndexKind index_kind_named(std::string_view name);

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

/// A graph with its vectors. Outside the engine it is only a handle.
struct Index;
using IndexPtr = std::shared_ptr<const Index>;

}  // namespace joinscope
