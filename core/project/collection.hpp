#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/nnmap/stored_map.hpp"
#include "core/project/project.hpp"

namespace joinscope {

/// A place in Collection::sets.
using SetId = std::size_t;

/// The sides of a join; the same set twice for a self-join.
struct SetPair {
  SetId queries = 0;
  SetId data = 0;

  [[nodiscard]] SetPair swapped() const { return {data, queries}; }
  auto operator<=>(const SetPair&) const = default;
};

struct NamedSet {
  std::string name;
  /// As prepare_sets() gives it. Deleted rows are its `excluded` ones.
  VectorSetPtr set;
};

struct PairMap {
  SetPair pair;
  std::shared_ptr<const StoredMap> map;
};

/// Several sets of one space, with the indexes and maps that were built for them. A value: copies
/// share the numbers and the graphs, and a change gives a new collection.
struct Collection {
  Metric metric = Metric::kL2;
  IndexOptions options;
  std::vector<NamedSet> sets;
  /// Each over one or more of `sets`: a set's own, a merged one, or the union of all.
  std::vector<IndexPtr> indexes;
  /// At most one for each pair.
  std::vector<PairMap> maps;

  /// Throws UsageError, with the names there are, for any other name.
  [[nodiscard]] SetId find(std::string_view name) const;
  /// The places of the project's sides. Throws Error if they are not these very sets.
  [[nodiscard]] SetPair pair_of(const Workload& workload) const;
  [[nodiscard]] Workload workload(SetPair pair) const;
  /// The smallest index that holds both sets, or null. For one set twice, only its own.
  [[nodiscard]] IndexPtr index_of(SetPair pair) const;
  /// The index over all sets, or null.
  [[nodiscard]] IndexPtr union_index() const;
  /// Null if none is stored in this direction.
  [[nodiscard]] std::shared_ptr<const StoredMap> map_of(SetPair pair) const;

  /// Keeps it in place of any over the same sets.
  void keep(IndexPtr index);
  /// Keeps it in place of the pair's; null drops that.
  void keep(SetPair pair, std::shared_ptr<const StoredMap> map);
  /// Keeps the indexes that a project over these sets has in memory.
  void keep_indexes_of(const Project& project);
};

/// The project's sides, named "data" and "queries", with the indexes that it has in memory.
Collection collect(const Project& project);

/// A project for this pair, with the indexes that fit it and the pair's map if that is complete.
/// Computes no distance.
ProjectPtr open_pair(const Collection& collection, SetPair pair, const DiskCache& cache = {});

}  // namespace joinscope
