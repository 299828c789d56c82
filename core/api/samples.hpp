// Workloads that need no file from the user.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "core/support/progress.hpp"
#include "core/vectors/workload.hpp"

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

/// A workload that needs no file from the user. All are meant for L2.
struct Sample {
  /// As typed after --sample.
  std::string_view name;
  std::string_view title;
  std::string_view description;
  /// Gives a few matches a query.
  double threshold;
  /// Throws an Error that names the package to install unless available().
  RawSets (*load)(const Progress& progress);
  bool (*available)();
};

std::span<const Sample> samples();

/// Throws UsageError, with the names there are, for any other name.
const Sample& find_sample(std::string_view name);

}  // namespace joinscope
