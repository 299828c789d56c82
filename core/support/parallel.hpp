#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

#include "core/support/progress.hpp"

namespace joinscope {

/// The number of workers for parallel work started on this thread.
int thread_count();

/// Sets the number for the whole process; 0 means one for each core.
void set_thread_count(int count);

/// Overrides the number for work started on this thread, while it lives.
class ThreadLimit {
 public:
  explicit ThreadLimit(int count);
  ~ThreadLimit();
  ThreadLimit(const ThreadLimit&) = delete;
  ThreadLimit& operator=(const ThreadLimit&) = delete;

 private:
  int previous_;
};

/// Runs `body` once on each worker. Worker 0 is the calling thread. The first exception that a
/// worker throws is rethrown here. Parallel work started from within runs on one thread.
void on_each_worker(const std::function<void(int worker)>& body);

/// Hands out [0, count) in runs of `grain`. `worker` is below thread_count().
using RangeBody = std::function<void(std::size_t begin, std::size_t end, int worker)>;
void parallel_for(std::size_t count, std::size_t grain, const RangeBody& body,
                  const Progress& progress = {}, std::string_view stage = {});

}  // namespace joinscope
