#pragma once

#include "core/run/runner.hpp"

namespace joinscope {

/// The part of a trace task that follows a row through the build of its graph.
void trace_build(const task::Trace& task, Runner& runner);

}  // namespace joinscope
