#pragma once

#include <QObject>
#include <QString>
#include <memory>
#include <optional>

#include "core/api/join.hpp"
#include "core/api/project.hpp"
#include "ui/state/jobs.hpp"

namespace joinscope {

/// A join of all queries with the settings that gave it.
struct JoinRun {
  JoinInputs inputs;
  Method config;
  Question question;
  JoinResult result;
  /// The pairs were taken from an exact join at a wider threshold, whose figures it has.
  bool narrowed = false;
};

using JoinRunPtr = std::shared_ptr<const JoinRun>;

/// The whole join in the background, followed by its truth and recall. AppState drives it.
class WholeJoin : public QObject {
  Q_OBJECT

 public:
  explicit WholeJoin(Jobs& jobs);

  /// The last that finished, or null. It is kept for show while a newer one is on its way.
  [[nodiscard]] const JoinRunPtr& run() const { return run_; }
  /// Whether run() has the current settings.
  [[nodiscard]] bool current() const { return current_; }
  /// These two belong to run(), and come a little later.
  [[nodiscard]] const TruthPtr& truth() const { return truth_; }
  [[nodiscard]] const std::optional<RecallEstimate>& recall() const { return recall_; }
  /// For each query row, over all its partners. It comes with them.
  [[nodiscard]] const std::shared_ptr<const std::vector<Recall>>& recalls() const {
    return recalls_;
  }
  /// The time of run(). Unless timed_alone(), other jobs have had a share in it.
  [[nodiscard]] double seconds() const { return seconds_; }
  [[nodiscard]] bool timed_alone() const { return timed_alone_; }

 signals:
  /// Anything above has changed.
  void changed();
  /// By a failure or by the user.
  void stopped(const QString& reason);

 private:
  friend class AppState;

  void clear();
  void outdate();
  void start(const Project& project, const JoinSpec& spec);
  void score(const std::shared_ptr<GroundTruth>& truths);
  /// Repeats a short join that was disturbed, once the user has paused. A call puts that off.
  void time_again();

  JoinRunPtr run_;
  /// The widest exact run that `auto` made of these sides.
  JoinRunPtr widest_;
  bool current_ = false;
  TruthPtr truth_;

  std::optional<RecallEstimate> recall_;
  std::shared_ptr<const std::vector<Recall>> recalls_;
  double seconds_ = 0;
  bool timed_alone_ = false;
  Job join_job_;
  Job truth_job_;
  Job timing_job_;
};

}  // namespace joinscope
