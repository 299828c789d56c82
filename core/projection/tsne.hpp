#pragma once

#include <cstddef>
#include <cstdint>

#include "core/projection/projection.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

struct TsneOptions {
  std::uint64_t seed = 1;
  /// The degree of the kNN graph. The perplexity is two thirds of it.
  std::size_t neighbours = 16;
  std::size_t iterations = 450;
};

/// t-SNE of both sides together. A large one starts from the t-SNE of a sample, which `refined`
/// gets first, and a small one from PCA. A seed gives one map at any thread count.
Projection tsne_projection(const Workload& workload, const TsneOptions& options = {},
                           const Refinement& refined = {}, const Progress& progress = {});

/// Makes the t-SNE of the data alone, or has it at hand.
using DataMapper = std::function<Projection(const Refinement&, const Progress&)>;

/// That map, with each query among its nearest data rows, however far from them it is.
Projection with_queries_placed(const Workload& workload, const DataMapper& map_data,
                               std::uint64_t seed, const Refinement& refined = {},
                               const Progress& progress = {});

}  // namespace joinscope
