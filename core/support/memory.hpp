#pragma once

#include <cstddef>
#include <cstdlib>
#include <new>
#include <string_view>
#include <utility>
#include <vector>

namespace joinscope {

/// The bytes that this process could still take, by the account of the system, of its control
/// group, and of a MemoryLimit.
std::size_t available_memory();

/// Throws an Error that names `what` and both amounts if `bytes` would not fit.
void require_memory(double bytes, std::string_view what);

inline std::size_t round_up(std::size_t count, std::size_t unit) {
  return (count + unit - 1) / unit * unit;
}

/// Cache-line aligned, and on huge pages when large: graph walks miss the TLB otherwise.
void* allocate_aligned(std::size_t bytes);

template <class T>
struct BufferAllocator {
  using value_type = T;
  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) {}
  T* allocate(std::size_t count) { return static_cast<T*>(allocate_aligned(count * sizeof(T))); }
  void deallocate(T* values, std::size_t /*count*/) { std::free(values); }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  bool operator==(const BufferAllocator&) const = default;
};

/// A vector for bulk numbers. Sizing it without a value leaves the elements uninitialised.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

}  // namespace joinscope
