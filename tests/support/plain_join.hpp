#pragma once

#include "core/analysis/planner/checked_join.hpp"
#include "core/analysis/planner/planner.hpp"
#include "core/api/project.hpp"
#include "core/join/join.hpp"

namespace joinscope {

/// The spec's method as it stands, with no check of its recall and no mending.
inline JoinResult join(const Project& project, const JoinSpec& spec) {
  return run_join(project.prepare(spec), spec.config, spec.asked(),
                  {.exact_plan = kept_exact_plan(project, spec)});
}

}  // namespace joinscope
