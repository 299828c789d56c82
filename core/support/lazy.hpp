#pragma once

#include <chrono>
#include <memory>
#include <mutex>

#include "core/support/progress.hpp"

namespace joinscope {

/// A value that the first thread to need it computes, while the others wait, cancellably. If that
/// fails or is cancelled, the next one tries.
template <class T>
class Lazy {
 public:
  using Pointer = std::shared_ptr<const T>;

  /// Null until it is there. Never waits for a computation.
  [[nodiscard]] Pointer peek() const {
    const std::scoped_lock lock(value_mutex_);
    return value_;
  }

  void set(Pointer value) {
    const std::scoped_lock lock(value_mutex_);
    value_ = std::move(value);
  }

  template <class Compute>
  Pointer get(const Progress& progress, Compute compute) {
    if (Pointer value = peek()) return value;
    std::unique_lock lock(compute_mutex_, std::defer_lock);
    while (!lock.try_lock_for(std::chrono::milliseconds(20))) progress.check();
    if (Pointer value = peek()) return value;
    Pointer value = std::make_shared<const T>(compute());
    set(value);
    return value;
  }

 private:
  mutable std::mutex value_mutex_;
  std::timed_mutex compute_mutex_;
  Pointer value_;
};

}  // namespace joinscope
