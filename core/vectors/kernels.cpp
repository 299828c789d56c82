#include "core/vectors/kernels.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/vectors/kernels_targets.hpp"

namespace joinscope {

float* room_for_floats(std::size_t count) {
  thread_local Buffer<float> room;
  if (room.size() < count) room.resize(count);
  return room.data();
}

std::span<const Kernels> supported_kernels() {
  static const std::vector<Kernels> supported = [] {
    std::vector<Kernels> all = highway_kernels();
    add_x86_kernels(all);
    if (const char* wanted = std::getenv("JOINSCOPE_KERNELS")) {
      const auto first = std::ranges::find(all, wanted, &Kernels::target);
      if (first != all.end()) all.erase(all.begin(), first);
    }
    return all;
  }();
  return supported;
}

}  // namespace joinscope
