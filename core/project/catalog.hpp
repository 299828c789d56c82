#pragma once

#include <compare>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/join/model/inputs.hpp"
#include "core/projection/projection.hpp"

namespace joinscope {

/// A place in Catalog::sets.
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
  /// The user's own place in the plane for each row, or null.
  std::shared_ptr<const std::vector<Point2>> coordinates;

  bool operator==(const NamedSet&) const = default;
};

struct PairNnMap {
  SetPair pair;
  std::shared_ptr<const StoredNnMap> map;

  bool operator==(const PairNnMap&) const = default;
};

/// A person's word on a pair of rows, whether they are the same thing; or, without `row`, on a
/// query, whether the clean set keeps it.
struct Verdict {
  SetPair sides;
  RowId query = 0;
  RowId row = kNoRow;
  bool yes = false;

  bool operator==(const Verdict&) const = default;
};

/// The sets of one space, and all that could not be built again from them. Copies share the
/// numbers and the graphs.
struct Catalog {
  Metric metric = Metric::kL2;
  std::vector<NamedSet> sets;
  /// Graphs that were imported, updated, united or read from a project file. Any number may stand
  /// over the same sets, each with other options.
  std::vector<IndexPtr> indexes;
  /// The NN-Maps that were asked for, at most one for each pair.
  std::vector<PairNnMap> maps;
  std::vector<Verdict> verdicts;
  /// What a learned graph learns from in place of the join's queries, or null. A project file keeps
  /// the graph, and not these.
  VectorSetPtr examples;

  /// Throws UsageError, with the names there are, for any other name.
  [[nodiscard]] SetId find(std::string_view name) const;
  [[nodiscard]] Workload workload(SetPair pair) const;

  /// The smallest index with these options that holds both sets, or null. For one set twice, only
  /// its own.
  [[nodiscard]] IndexPtr index_of(SetPair pair, const IndexOptions& options) const;
  /// `options` as they apply to these sets: where no graph was imported, and over two sets
  /// in place of a learned one, the usual kind is built.
  [[nodiscard]] IndexOptions options_for(SetPair pair, IndexOptions options) const;
  /// The index over all sets that serves under these options, or null.
  [[nodiscard]] IndexPtr union_index(const IndexOptions& options) const;
  /// Null if none is stored in this direction.
  [[nodiscard]] std::shared_ptr<const StoredNnMap> map_of(SetPair pair) const;

  /// In place of the pair's; null drops that.
  void put_map(SetPair pair, std::shared_ptr<const StoredNnMap> map);

  /// Those on rows that still exist. A verdict on a pair holds from either side.
  [[nodiscard]] std::vector<Verdict> verdicts_on(SetPair pair) const;

  bool operator==(const Catalog&) const = default;
};

}  // namespace joinscope
