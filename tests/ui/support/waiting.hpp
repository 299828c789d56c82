#pragma once

#include <QTest>
#include <QTimer>
#include <functional>
#include <stdexcept>

namespace joinscope::test {

/// Runs the event loop until `condition` holds. Throws after some minutes.
inline void wait_until(const std::function<bool()>& condition) {
  // QTest::qWaitFor() sleeps for 10 ms each round, which a chain of jobs pays at every link.
  const QDeadlineTimer patience(std::chrono::minutes(5));
  QTimer tick;
  tick.start(5);
  for (QEventLoop::ProcessEventsFlags wait;; wait = QEventLoop::WaitForMoreEvents) {
    QCoreApplication::processEvents(wait);
    QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
    if (condition()) return;
    if (patience.hasExpired()) throw std::runtime_error("waited in vain");
  }
}

}  // namespace joinscope::test
