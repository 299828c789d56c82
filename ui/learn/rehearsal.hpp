#pragma once

#include <vector>

#include "ui/learn/lesson.hpp"

namespace joinscope {

/// A step whose run has been made: its text has the numbers, and its question an answer.
struct RehearsedStep : LessonStep {
  /// For each choice, whether the run bears it out.
  std::vector<bool> right;
  /// The claims that the run does not bear out.
  QStringList failed_claims;
  /// The place in the trace that the staging's moment stands for.
  std::size_t trace_step = 0;
};

struct Rehearsal {
  QString title;
  Document scene;
  std::vector<RehearsedStep> steps;
};

/// Runs every step of a lesson on the engine. Throws an Error that names the step and the cause.
Rehearsal rehearse(const Lesson& lesson, const DiskCache& cache = {},
                   const Progress& progress = {});

}  // namespace joinscope
