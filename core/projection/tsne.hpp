#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "core/projection/projection.hpp"

namespace joinscope {

struct TsneOptions {
  std::uint64_t seed = 1;
  /// The degree of the kNN graph. The perplexity is a third of it.
  std::size_t neighbours = 30;
  std::size_t iterations = 500;
};

/// Gets the map as it stands, every few iterations, on the thread that started the work.
using Refinement = std::function<void(const Projection&)>;

/// t-SNE of both sides together, starting from PCA. A seed gives one map at any thread count.
Projection tsne_projection(const Workload& workload, const TsneOptions& options = {},
                           const Refinement& refined = {}, const Progress& progress = {});

}  // namespace joinscope
