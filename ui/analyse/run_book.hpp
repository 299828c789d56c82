#pragma once

#include <QDeadlineTimer>
#include <QObject>
#include <map>
#include <vector>

#include "core/api/experiments.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// What a run joins: by default the project as it is.
struct RunSubject {
  /// Of the data.
  double share = 1;
  /// Above 0, the data is split in two by split_data().
  double query_ratio = 0;
  bool held_out = false;

  auto operator<=>(const RunSubject&) const = default;
};

struct RunRequest {
  RunSpec spec;
  bool phases = false;
  RunSubject subject;

  bool operator==(const RunRequest&) const = default;
};

using RunRequests = std::vector<RunRequest>;

/// Adds those runs of the grid that are not yet among `all`.
void add_requests(RunRequests& all, const SweepGrid& grid, const RunSubject& subject = {});
RunRequests requests_of(const SweepGrid& grid);

/// Every join that has been timed on the present project, so that no experiment times one twice.
/// It measures what is missing one run at a time, each alone on the machine.
class RunBook : public QObject {
  Q_OBJECT

 public:
  explicit RunBook(AppState& state);

  /// Measures those that are missing, in this order, in place of what was wanted before.
  void want(RunRequests requests);
  void forget(const RunRequests& requests);
  /// Whether any that is wanted is missing.
  [[nodiscard]] bool busy() const;
  [[nodiscard]] const SweepRun* find(const RunRequest& request) const;

 signals:
  /// Between two runs, and after the last. Quick runs are signalled several at a time, as drawing
  /// the charts takes longer than they do.
  void measured();
  /// By the user or by a failure.
  void stopped(const QString& reason);

 private:
  void follow_target();
  void advance();
  /// What the request joins, with all that it needs built. Null while that is under way.
  std::shared_ptr<const Document> subject_of(const RunRequest& request);

  AppState& state_;
  /// The target recall of the runs that it has.
  double target_ = state_.spec().target_recall;
  std::map<RunSubject, std::shared_ptr<const Document>> subjects_;
  std::vector<std::pair<RunRequest, SweepRun>> runs_;
  RunRequests wanted_;
  QDeadlineTimer next_signal_;
  Derived<Document> built_;
  Derived<SweepRun> timed_;
};

}  // namespace joinscope
