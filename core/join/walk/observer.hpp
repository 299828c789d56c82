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
  void record(const TraceEvent& event) { events.push_back(event); }

  std::vector<TraceEvent> events;
};

}  // namespace joinscope
