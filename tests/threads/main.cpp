#include <gmock/gmock.h>

#include <QCoreApplication>

#include "core/support/parallel.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleMock(&argc, argv);
  const QCoreApplication application(argc, argv);
  // The thread sanitizer cannot follow OpenMP's workers.
  joinscope::set_thread_count(1);
  return RUN_ALL_TESTS();
}
