#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/project/join_spec.hpp"

namespace joinscope {

/// What it took to keep maps up to date.
struct NnMapUpkeep {
  /// Queries that were searched: new ones, and those that lost a witness.
  std::size_t searched = 0;
  /// Other queries, that have a new row among their witnesses.
  std::size_t improved = 0;
  std::uint64_t distances = 0;
};

/// The changes to a catalog. Project::apply() makes them.
namespace edit {

/// Rows as they were loaded, with the graph that they came with, if any. The name must be new.
struct AddSet {
  std::string name;
  VectorSetPtr rows;
  std::shared_ptr<const Graph> graph;
  /// It becomes the side that asks.
  bool as_queries = false;
};

struct CopyRows {
  SetId set;
  RowMask rows;
  std::string name;
};

struct RenameSet {
  SetId set;
  std::string name;
};

/// With the indexes and NN-Maps that involve it. Later sets move down one place.
struct RemoveSet {
  SetId set;
};

/// These two update every index and NN-Map of the set without a rebuild. Rows keep their numbers.
struct InsertRows {
  SetId set;
  VectorSetPtr rows;
};
struct DeleteRows {
  SetId set;
  RowMask rows;
};

/// One index over all sets, in place of any of its options over some of them. Unless told to
/// `rebuild`, it grows an index of several sets that holds most of the rows.
struct UniteSets {
  bool rebuild = false;
};

struct BuildNnMap {
  SetPair pair;
  NnMapOptions options;
};

struct DropNnMap {
  SetPair pair;
};

/// These in place of all stored NN-Maps.
struct ReplaceNnMaps {
  std::vector<BuildNnMap> maps;
};

/// Gives a Verdict on the sides of the join, or takes it back.
struct Judge {
  RowId query = 0;
  RowId row = kNoRow;
  std::optional<bool> yes;
};

/// Two columns for each side of the join; `queries` is null in a self-join.
struct SetCoordinates {
  VectorSetPtr data;
  VectorSetPtr queries;
};

}  // namespace edit

using Edit = std::variant<edit::AddSet, edit::CopyRows, edit::RenameSet, edit::RemoveSet,
                          edit::InsertRows, edit::DeleteRows, edit::UniteSets, edit::BuildNnMap,
                          edit::DropNnMap, edit::ReplaceNnMaps, edit::Judge, edit::SetCoordinates>;

/// What an edit did.
struct EditReport {
  /// Rows.
  std::size_t added = 0;
  std::size_t deleted = 0;
  /// How many indexes and NN-Maps were brought up to date.
  std::size_t indexes = 0;
  std::size_t maps = 0;
  NnMapUpkeep upkeep;
  double seconds = 0;
  std::vector<std::string> warnings;
};

}  // namespace joinscope
