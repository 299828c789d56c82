#include "core/vectors/kernels.hpp"

#include "core/vectors/kernels_targets.hpp"

namespace joinscope {

std::span<const Kernels> supported_kernels() {
  static const std::vector<Kernels> supported = [] {
    std::vector<Kernels> all = highway_kernels();
    if (auto vnni = vnni_kernels(all.front())) all.insert(all.begin(), std::move(*vnni));
    return all;
  }();
  return supported;
}

}  // namespace joinscope
