#pragma once

#include <cstddef>
#include <cstdint>

#include "core/support/progress.hpp"
#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// Two sets as they were read or made, before a metric is chosen.
struct RawSets {
  /// Null for a self-join.
  VectorSetPtr queries;
  VectorSetPtr data;
};

/// Overlapping clusters of floats. As in real embeddings, each spreads along only a few directions
/// of its own. A row lies about 1 from its cluster's centre, which is its label.
struct Recipe {
  std::size_t queries = 1000;
  std::size_t data = 5000;
  std::size_t dimension = 32;
  std::size_t clusters = 12;
  std::size_t intrinsic_dimension = 8;
  /// How far the queries lie off the data, as captions lie off their images. 0 mixes the two.
  float gap = 0;
  std::uint64_t seed = 1;
};

/// The same at any thread count. More rows leave the earlier ones as they were.
RawSets generate(const Recipe& recipe, const Progress& progress = {});

}  // namespace joinscope
