#pragma once

#include <QObject>
#include <QString>
#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/support/progress.hpp"

namespace joinscope {

enum class JobKind : std::uint8_t {
  /// Runs at a lower priority than the window, which stays fluid however busy the cores are.
  kBackground,
  /// At the window's own priority: a view waits for it, or its time is shown.
  kForeground,
  /// For timings: runs only while no other job does. Whenever it posts a partial result, it lets
  /// the jobs that have been waiting go first, so post between timings and never during one.
  kExclusive,
  /// Part of painting a view. It never waits, and Cancel leaves it alone.
  kDrawing,
};

struct JobTicket;

/// What a job's work gets. Pass it to core as its Progress.
class JobProgress : public Progress {
 public:
  /// Runs `action` on the GUI thread, unless the job is cancelled or superseded by then. Call it
  /// on the job's own thread.
  void post(std::function<void()> action) const { post_(std::move(action)); }
  /// Whether no other job has run since this one began.
  [[nodiscard]] bool ran_alone() const { return ran_alone_(); }

 private:
  friend class Jobs;
  explicit JobProgress(Progress progress) : Progress(std::move(progress)) {}

  std::function<void(std::function<void()>)> post_;
  std::function<bool()> ran_alone_;
};

struct JobMemory {
  std::optional<std::size_t> bytes;
  std::string scratch;
};

struct JobStatus {
  QString title;
  QString stage;
  /// Negative until the work reports.
  double fraction = -1;
  double seconds = 0;
};

/// Runs all the window's long work. It outlives every Job, and waits for their threads at its end.
class Jobs : public QObject {
  Q_OBJECT

 public:
  Jobs();
  ~Jobs() override;

  /// Nothing is running or waiting, and every result has been delivered.
  [[nodiscard]] bool idle() const { return tickets_.empty(); }
  /// Of the jobs that have a title, the oldest first.
  [[nodiscard]] std::vector<JobStatus> status() const;
  /// What the Cancel button does.
  void cancel_all();
  /// For each job that starts from now on: see MemoryLimit. Rows that do not fit go to disk.
  void set_memory(std::optional<std::size_t> bytes, std::string scratch) {
    memory_ = {bytes, std::move(scratch)};
  }
  /// From now on, delays and animations take a tenth of their time.
  void hurry() { haste_ = 10; }
  [[nodiscard]] std::chrono::milliseconds paced(std::chrono::milliseconds usual) const {
    return usual / haste_;
  }

 signals:
  void changed();
  /// A job without a handler of its own has failed.
  void failed(const QString& message);

 private:
  friend class Job;
  /// Runs on a worker, and returns what to run on the GUI thread.
  using Task = std::function<std::function<void()>(const JobProgress&)>;

  void launch(const std::shared_ptr<JobTicket>& ticket, Task task);
  void execute(const std::shared_ptr<JobTicket>& ticket, const Task& task);
  /// To the GUI thread, from any.
  void post(std::function<void()> action);
  Q_INVOKABLE void run_posted();
  void finish(const std::shared_ptr<JobTicket>& ticket, const std::function<void()>& deliver);

  struct Workers;
  std::unique_ptr<Workers> workers_;
  std::vector<std::shared_ptr<JobTicket>> tickets_;
  int haste_ = 1;
  JobMemory memory_;
};

/// One line of work, kept as a member by whoever wants its results. Starting it again, or
/// destroying it, cancels the earlier run and drops whatever that would have delivered.
class Job {
 public:
  /// `title` shows in the status bar; a job without one shows nowhere.
  explicit Job(Jobs& jobs, QString title = {}, JobKind kind = JobKind::kBackground);
  ~Job();
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  /// `work(const JobProgress&)` runs on another thread after `delay`, and may outlive this object:
  /// it captures immutable values, and touches `this` only in what it posts. Then `done(result)`,
  /// or `done()` if there is none, runs on the GUI thread.
  template <class Work, class Done>
  void start(Work work, Done done, std::chrono::milliseconds delay = {}) {
    launch(delay, [work, done](const JobProgress& progress) -> std::function<void()> {
      using Result = std::invoke_result_t<const Work&, const JobProgress&>;
      if constexpr (std::is_void_v<Result>) {
        work(progress);
        return done;
      } else {
        return
            [done, result = std::make_shared<Result>(work(progress))] { done(std::move(*result)); };
      }
    });
  }

  void cancel();
  [[nodiscard]] bool running() const { return ticket_ != nullptr; }
  void set_title(QString title) { title_ = std::move(title); }

  /// Gets the message of what the work threw, in place of Jobs::failed.
  std::function<void(const QString& message)> on_failed;
  /// Runs when the user cancels, and not for cancel() or a new start.
  std::function<void()> on_cancelled;

 private:
  friend class Jobs;
  void launch(std::chrono::milliseconds delay, Jobs::Task task);

  Jobs& jobs_;
  QString title_;
  JobKind kind_;
  std::shared_ptr<JobTicket> ticket_;
};

}  // namespace joinscope
