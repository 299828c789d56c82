#pragma once

#include <string>
#include <vector>

#include "core/nnmap/compose.hpp"
#include "core/project/join_spec.hpp"

namespace joinscope {

/// How a join gets its NN-Map. Whoever names that map and whoever uses it both ask find_route().
struct NnMapRoute {
  /// kNone: no stored one serves, so one is built for the join.
  enum class Kind : std::uint8_t { kNone, kStored, kComposed, kInverted };
  Kind kind = Kind::kNone;
  /// From the queries to the data.
  std::vector<SetId> sets;
};

/// What the spec asks for; else the pair's own NN-Map, else the shortest chain of them, else that
/// of the other direction.
NnMapRoute find_route(const Catalog& catalog, const JoinSpec& spec);

/// The pairs along the spec's `via`. Throws UsageError if a set comes twice.
std::vector<SetPair> hops_of(const Catalog& catalog, const JoinSpec& spec);

/// "maps composed through b", and the like.
std::string describe(const Catalog& catalog, const NnMapRoute& route);

/// Each query's seed and bounds along a route that is not kNone.
BoundedSeeds seeds_along(const Catalog& catalog, const NnMapRoute& route);

}  // namespace joinscope
