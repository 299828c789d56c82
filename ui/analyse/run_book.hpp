#pragma once

#include <QObject>
#include <map>
#include <memory>
#include <optional>
#include <utility>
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

/// Every join that has been timed on the present project, so that no experiment times one twice.
/// It measures what is missing one run at a time, each alone on the machine.
class RunBook : public QObject {
  Q_OBJECT

 public:
  explicit RunBook(AppState& state);

  /// Measures those that are missing, in this order, in place of what was wanted before.
  void want(std::vector<RunRequest> requests);
  void forget(const std::vector<RunRequest>& requests);
  /// Whether any that is wanted is missing.
  [[nodiscard]] bool busy() const;
  [[nodiscard]] const SweepRun* find(const RunRequest& request) const;

 signals:
  /// Before the next run starts.
  void measured();

  /// By the user, without a reason, or by a failure.
  void stopped(const QString& reason);

 private:
  /// Unset until it has been made.
  using Subject = std::optional<Document>;

  [[nodiscard]] bool job_running() const { return prepare_job_.running() || timing_job_.running(); }
  void reset();
  void advance();
  void prepare(const RunRequest& request, const Subject& subject);
  /// `done` of the wanted runs come before it.
  void measure(const RunRequest& request, const Subject& subject, std::size_t done);

  AppState& state_;
  std::map<RunSubject, Subject> subjects_;
  std::vector<std::pair<RunRequest, SweepRun>> runs_;
  std::vector<RunRequest> wanted_;
  RunRequest under_way_;
  Job prepare_job_;
  Job timing_job_;
};

}  // namespace joinscope
