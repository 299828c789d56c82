#pragma once

#include <QTest>
#include <functional>
#include <stdexcept>

namespace joinscope::test {

/// Runs the event loop until `condition` holds. Throws after some minutes.
inline void wait_until(const std::function<bool()>& condition) {
  constexpr int kPatience = 300'000;
  if (!QTest::qWaitFor(condition, kPatience)) throw std::runtime_error("waited in vain");
}

}  // namespace joinscope::test
