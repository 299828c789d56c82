#include <gmock/gmock.h>

#include <QCoreApplication>
#include <cerrno>
#include <ctime>
#include <utility>

#include "core/support/parallel.hpp"

/// GCC 12's sanitizer does not see this way of locking, which std::timed_mutex takes. So it is
/// done here by one that it sees.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved
extern "C" int pthread_mutex_clocklock(pthread_mutex_t* mutex, clockid_t clock,
                                       const timespec* until) noexcept {
  while (pthread_mutex_trylock(mutex) != 0) {
    timespec now{};
    clock_gettime(clock, &now);
    if (std::pair(now.tv_sec, now.tv_nsec) >= std::pair(until->tv_sec, until->tv_nsec)) {
      return ETIMEDOUT;
    }
    sched_yield();
  }
  return 0;
}

int main(int argc, char** argv) {
  testing::InitGoogleMock(&argc, argv);
  const QCoreApplication application(argc, argv);
  // The thread sanitizer cannot follow OpenMP's workers.
  joinscope::set_thread_count(1);
  return RUN_ALL_TESTS();
}
