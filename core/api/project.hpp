// A project: its sets, and what is built from them.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/join/model/recall_figures.hpp"
#include "core/project/edits.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

class ArtifactStore;
class GroundTruth;

/// In a self-join all three are the same graph.
enum class IndexRole : std::uint8_t { kData, kQueries, kMerged };

inline constexpr std::array kIndexRoles{IndexRole::kData, IndexRole::kQueries, IndexRole::kMerged};

struct Edited;

/// An immutable catalog, and the store of what is built from it. It is cheap to copy, and any
/// thread may call anything. What a call needs is built once, or read from the disk; calls without
/// a Progress never wait for a build.
class Project {
 public:
  /// Without a store it gets a new one, which keeps nothing on the disk.
  explicit Project(Catalog catalog = {}, std::shared_ptr<ArtifactStore> store = nullptr);

  [[nodiscard]] const Catalog& catalog() const { return *catalog_; }
  [[nodiscard]] const std::shared_ptr<ArtifactStore>& store() const { return store_; }
  [[nodiscard]] Workload workload(const JoinSpec& spec) const;

  /// All that the run needs. Throws UsageError where refusal() gives a reason.
  JoinInputs prepare(const JoinSpec& spec, const Progress& progress = {}) const;
  /// The same, if it is all in memory.
  [[nodiscard]] std::optional<JoinInputs> prepared(const JoinSpec& spec) const;

  /// The next project, and `spec` as it reads there. Graphs are built with its options.
  [[nodiscard]] Edited apply(const Edit& edit, const JoinSpec& spec,
                             const Progress& progress = {}) const;
  /// The catalog with the graphs and the NN-Map that are in memory for this spec: what a save
  /// writes, and what a change of rows carries along.
  [[nodiscard]] Catalog with_built(const JoinSpec& spec) const;

  /// Of the graph over the data, which is not the spec's where it asks in vain for an imported one.
  [[nodiscard]] IndexKind index_kind(const JoinSpec& spec) const;
  IndexPtr index(const JoinSpec& spec, IndexRole role, const Progress& progress = {}) const;
  /// Null unless it is in memory.
  [[nodiscard]] IndexPtr built_index(const JoinSpec& spec, IndexRole role) const;
  /// In memory or on the disk.
  [[nodiscard]] bool has_index(const JoinSpec& spec, IndexRole role) const;

  /// The same for the merged index with the edges of `mi-cross`.
  [[nodiscard]] bool has_cross_edges(const JoinSpec& spec) const;

  /// The NN-Map that find_route() names, and the same two questions about it.
  std::shared_ptr<const NnMap> nn_map(const JoinSpec& spec, const Progress& progress = {}) const;
  [[nodiscard]] std::shared_ptr<const NnMap> built_nn_map(const JoinSpec& spec) const;
  [[nodiscard]] bool has_nn_map(const JoinSpec& spec) const;
  /// A new one for the spec's sides, which nobody keeps.
  [[nodiscard]] StoredNnMap build_map(const JoinSpec& spec, const NnMapOptions& options,
                                      const Progress& progress = {}) const;

  [[nodiscard]] std::shared_ptr<GroundTruth> truth(const JoinSpec& spec) const;

  /// Of both sides. kPca stands for kAsIs too, and kOwn needs has_coordinates().
  ProjectionPtr projection(const JoinSpec& spec, ProjectionKind kind, const Progress& progress = {},
                           const Refinement& refined = {}) const;
  [[nodiscard]] ProjectionPtr built_projection(const JoinSpec& spec, ProjectionKind kind) const;
  [[nodiscard]] bool has_coordinates(const JoinSpec& spec) const;
  /// Spares the computing of one that a file has brought.
  void remember(const JoinSpec& spec, Projection projection) const;

  bool operator==(const Project& other) const {
    return store_ == other.store_ && *catalog_ == *other.catalog_;
  }

 private:
  std::shared_ptr<const Catalog> catalog_;
  std::shared_ptr<ArtifactStore> store_;
};

struct Edited {
  Project project;
  JoinSpec spec;
  EditReport report;
};

/// The true pairs of the spec's question: of all queries where that takes seconds, and else of a
/// seeded sample. The project keeps them, and they serve for tighter thresholds too.
TruthPtr true_pairs(const Project& project, const JoinSpec& spec, const Progress& progress = {});
/// Whether they are of all queries.
bool affords_exact(const Project& project, const JoinSpec& spec);
/// All true partners of one query, ascending by row.
std::vector<Match> true_matches(const Project& project, const JoinSpec& spec, RowId query);

const Graph& graph_of(const Index& index);

struct IndexFacts {
  IndexOptions options;
  /// How long the build took, whenever that was; 0 if unknown.
  double build_seconds = 0;
  /// Whose rows its nodes are, one set after the other.
  std::vector<VectorSetPtr> sets;
};

IndexFacts facts_of(const Index& index);

/// Which of its nodes are the workload's data, and which its queries.
NodeRoles roles_in(const Workload& workload, const Index& index);

}  // namespace joinscope
