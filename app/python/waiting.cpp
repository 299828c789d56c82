#include "app/python/waiting.hpp"

#include <chrono>
#include <future>
#include <mutex>
#include <stop_token>
#include <string>
#include <utility>

#include "core/api/files.hpp"

namespace joinscope::python {
namespace {

/// The work's last report, for the thread that waits.
class LatestReport {
 public:
  void set(std::string_view stage, double fraction) {
    const std::scoped_lock lock(mutex_);
    report_.first = stage;
    report_.second = fraction;
  }
  std::pair<std::string, double> get() {
    const std::scoped_lock lock(mutex_);
    return report_;
  }

 private:
  std::mutex mutex_;
  std::pair<std::string, double> report_;
};

bool ends_soon(const std::future<void>& done) {
  const pybind11::gil_scoped_release unlocked;
  return done.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
}

}  // namespace

void run_and_wait(const std::function<void(const Progress&)>& work,
                  const pybind11::object& listener) {
  std::stop_source stop;
  LatestReport latest;
  // On a thread of its own, as only Python's main thread sees signals. OpenMP's team ends with that
  // thread, so a process that forks later inherits none.
  std::future<void> done = std::async(std::launch::async, [&] {
    work(Progress(stop.get_token(),
                  [&](std::string_view stage, double fraction) { latest.set(stage, fraction); }));
  });
  try {
    while (!ends_soon(done)) {
      if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
      const auto [stage, fraction] = latest.get();
      if (!listener.is_none() && !stage.empty()) listener(to_utf8(stage), fraction);
    }
  } catch (const pybind11::error_already_set&) {
    stop.request_stop();
    while (!ends_soon(done)) {
    }
    throw;
  }
  done.get();
}

}  // namespace joinscope::python
