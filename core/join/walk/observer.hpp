#pragma once

#include <vector>

#include "core/join/model/trace.hpp"

namespace joinscope {

/// The observer of a timed run. With it, every note of the phases compiles away.
struct NoObserver {
  static constexpr bool kRecords = false;
};

struct Recorder {
  static constexpr bool kRecords = true;
  std::vector<TraceEvent> events;
};

}  // namespace joinscope
