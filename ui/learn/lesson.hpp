#pragma once

#include <QStringList>
#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/api/document.hpp"
#include "core/api/project.hpp"

namespace joinscope {

/// Where a step leaves the play head.
enum class Moment : std::uint8_t { kStart, kGreedyEnd, kLost, kEnd, kPlay, kDescentEnd };

/// How the blackboard shows its run.
struct BoardLook {
  bool centred = false;
  bool edges = false;
  bool ood_rings = false;
  /// Shows the verdict on the misses, and the way to the chosen one.
  bool explaining = false;
  /// The lune between these two data rows is drawn.
  std::optional<std::array<RowId, 2>> lune;
};

/// What a step shows. Whatever it does not set carries over from the step before, but for the
/// explaining, the lune, the moment and the fix.
struct Staging {
  Method config;
  Question question;
  RowId query = 0;
  BoardLook look;
  Moment moment = Moment::kEnd;
  /// Runs the fix for the nearest miss of the step before, in place of `config`.
  bool fixed = false;

  [[nodiscard]] JoinSpec applied_to(const JoinSpec& scene) const {
    return scene.with(config).at(question);
  }
};

struct Prediction {
  QString text;
  /// The condition under which it is right: the run decides, not the author.
  QString when;
};

struct LessonStep {
  /// Later steps refer to its facts as `name.fact`.
  QString name;
  /// If there is one, the step before stays on show until one of `choices` is picked.
  QString question;
  std::vector<Prediction> choices;
  Staging staging;
  /// With a {fact} wherever a number from the run belongs.
  QString text;
  /// Conditions that the text takes for granted.
  QStringList claims;
};

struct Lesson {
  QString title;
  std::function<Document(const DiskCache&, const Progress&)> open;
  std::vector<LessonStep> steps;
};

/// Reads a lesson file, or a resource. Throws an Error that names the file, the step and the cause.
Lesson read_lesson(const QString& file);

/// The files of the lessons that come with the program, in the order of the course.
QStringList bundled_lessons();

}  // namespace joinscope
