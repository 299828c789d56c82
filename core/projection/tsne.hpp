#pragma once

#include <cstddef>
#include <cstdint>

#include "core/projection/projection.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

struct TsneOptions {
  std::uint64_t seed = 1;
  /// The degree of the kNN graph. The perplexity is a third of it.
  std::size_t neighbours = 30;
  std::size_t iterations = 500;
};

/// t-SNE of both sides together, starting from PCA. A seed gives one map at any thread count.
Projection tsne_projection(const Workload& workload, const TsneOptions& options = {},
                           const Refinement& refined = {}, const Progress& progress = {});

}  // namespace joinscope
