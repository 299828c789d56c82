#pragma once

#include <cstddef>
#include <memory>

#include "core/join/model/result.hpp"

namespace joinscope::bench {

/// hnswlib as its users would run a threshold join with it: M 16, efConstruction 200.
class HnswlibPeer {
 public:
  /// Builds on all threads, with hnswlib's float or byte kernels as `data` has it.
  static std::unique_ptr<HnswlibPeer> build(const VectorSet& data);
  virtual ~HnswlibPeer() = default;

  /// The k nearest rows of each query, on one thread.
  [[nodiscard]] virtual std::vector<RowId> nearest(const VectorSet& queries, std::size_t k,
                                                   std::size_t ef) = 0;
  virtual void save(const std::string& file) = 0;
  /// On one thread. Doubles k until the farthest hit is out of range.
  [[nodiscard]] virtual PairTable join(const VectorSet& queries, double threshold,
                                       std::size_t first_k) const = 0;
};

}  // namespace joinscope::bench
