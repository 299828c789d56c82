#include "core/support/parallel.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace joinscope {
namespace {

std::atomic<int> process_threads{0};
thread_local int local_threads = 0;

/// OpenMP ends the process when it cannot start a thread, so they are tried first. It keeps the
/// threads of a caller's last team, and only the ones beyond those are new.
void require_threads(int workers) {
  thread_local int team = 1;
  try {
    std::vector<std::jthread> trial;  // each holds its stack until it is joined
    for (int i = team; i < workers; ++i) trial.emplace_back([] {});
  } catch (const std::system_error&) {
    throw Error(
        fmt::format("{} threads cannot be started, for lack of memory or by a limit on "
                    "processes: ask for fewer with --threads",
                    workers));
  }
  team = workers;
}

}  // namespace

int thread_count() {
  if (local_threads > 0) return local_threads;
  static const int cores = omp_get_max_threads();
  const int chosen = process_threads.load();
  return chosen > 0 ? chosen : cores;
}

void set_thread_count(int count) {
  process_threads = count;
}

ThreadLimit::ThreadLimit(int count) : previous_(local_threads) {
  local_threads = count;
}

ThreadLimit::~ThreadLimit() {
  local_threads = previous_;
}

void on_each_worker(const std::function<void(int)>& body) {
  const int workers = thread_count();
  if (workers == 1) return body(0);
  require_threads(workers);
  std::exception_ptr failure;
  std::mutex failure_mutex;
#pragma omp parallel num_threads(workers)
  {
    try {
      const ThreadLimit nested(1);
      body(omp_get_thread_num());
    } catch (...) {
      const std::scoped_lock lock(failure_mutex);
      if (!failure) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

void parallel_for(std::size_t count, std::size_t grain, const RangeBody& body,
                  const Progress& progress, std::string_view stage) {
  grain = std::max<std::size_t>(grain, 1);
  std::atomic<std::size_t> next{0};
  const auto work = [&](int worker) {
    try {
      for (std::size_t begin = next.fetch_add(grain); begin < count;
           begin = next.fetch_add(grain)) {
        if (worker == 0 && !stage.empty()) {
          progress.report(stage, static_cast<double>(begin) / static_cast<double>(count));
        }
        progress.check();
        body(begin, std::min(count, begin + grain), worker);
      }
    } catch (...) {
      next = count;
      throw;
    }
  };
  if (count <= grain) return work(0);
  on_each_worker(work);
}

}  // namespace joinscope
