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
/// In a build, the greedy search is that for candidates, and kLost is the verdict on an edge.
enum class Moment : std::uint8_t {
  kStart,
  kGreedyEnd,
  kLost,
  kEnd,
  kPlay,
  kDescentEnd,
  kBeforeLost
};

/// The pictures of the blackboard. The first few are always on offer, and the rest are diagrams
/// that a lesson asks for.
enum class BoardView : std::uint8_t {
  kMap,
  kCentred,
  kTree,
  kBuild,
  kWalks,
  kTraffic,
  kGraphs,
  kLayers,
  kNeighbours
};

struct BoardViewInfo {
  /// As in a lesson file.
  const char* name;
  const char* title;
  const char* tip;
  /// It follows the steps of the search.
  bool steps = false;
};

inline constexpr std::array<BoardViewInfo, 9> kBoardViews{{
    {"map", "Map", "All rows, projected on a plane", true},
    {"centred", "Query-centred", "Each point at its true distance from the query", true},
    {"tree", "Tree", "The search by its hops and its true distances", true},
    {"build", "Build", "How the graph got its edges"},
    {"walks", "Walks", "The greedy searches of several queries"},
    {"traffic", "Traffic", "Where the work of the whole join goes"},
    {"graphs", "Graphs", "The separate graphs beside the merged one"},
    {"layers", "Layers", "The layers of HNSW, and the way down", true},
    {"neighbours", "Neighbours", "The true nearest rows against the nearest on the map"},
}};

constexpr const BoardViewInfo& about(BoardView view) {
  return kBoardViews.at(static_cast<std::size_t>(view));
}

/// How the blackboard shows its run.
struct BoardLook {
  BoardView view = BoardView::kMap;
  ProjectionKind map = ProjectionKind::kPca;
  bool edges = false;
  bool ood_circles = false;
  /// Shows the verdict on the misses, and the way to the chosen one.
  bool explaining = false;
  /// The lune between these two data rows is drawn.
  std::optional<std::array<RowId, 2>> lune;
  /// In a build: the row that is followed, the one that its edge is asked about, and whether all
  /// other edges show too.
  std::optional<RowRef> node;
  std::optional<RowRef> edge_to;
  bool whole = false;
};

/// What a step shows. Whatever it does not set carries over from the step before, but for the
/// explaining, the lune, what a build follows, the moment and the fix.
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
  /// False where its sample's package is missing, which `open` then names.
  bool installed = true;
};

/// Reads a lesson file, or a resource. Throws an Error that names the file, the step and the cause.
Lesson read_lesson(const QString& file);

/// The files of the lessons that come with the program, in the order of the course.
QStringList bundled_lessons();

}  // namespace joinscope
