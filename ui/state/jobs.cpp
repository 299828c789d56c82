#include "ui/state/jobs.hpp"

#include <QThreadPool>
#include <deque>
#include <mutex>
#include <optional>

#include "core/support/memory_limit.hpp"
#include "core/support/platform.hpp"
#include "core/support/stopwatch.hpp"
#include "ui/state/job_gate.hpp"

namespace joinscope {

/// One run of a Job.
struct JobTicket {
  JobKind kind = JobKind::kBackground;
  std::chrono::milliseconds delay{};
  JobMemory memory;
  std::stop_source stop;
  Stopwatch age;
  /// Null once the run is outdated. Only the GUI thread touches it.
  Job* owner = nullptr;

  std::mutex mutex;
  JobStatus status;
};

/// Hands actions from thread to thread. Qt only wakes the receiver, so that the thread sanitizer,
/// which cannot see Qt's locks, sees every handover.
class ActionQueue {
 public:
  void push(std::function<void()> action) {
    const std::scoped_lock lock(mutex_);
    actions_.push_back(std::move(action));
  }

  void run_next() {
    std::unique_lock lock(mutex_);
    std::function<void()> action = std::move(actions_.front());
    actions_.pop_front();
    lock.unlock();
    action();
    action = nullptr;
    lock.lock();
  }

  /// Once nothing runs any more.
  void clear() {
    const std::scoped_lock lock(mutex_);
    actions_.clear();
  }

 private:
  std::mutex mutex_;
  std::deque<std::function<void()>> actions_;
};

struct Jobs::Workers {
  JobGate gate;
  ActionQueue for_foreground;
  ActionQueue for_background;
  ActionQueue for_window;
  /// There are two, as a thread cannot get back the priority that it has given up.
  QThreadPool foreground;
  QThreadPool background;
};

Jobs::Jobs() : workers_(std::make_unique<Workers>()) {
  // Jobs wait at the gate on their own threads, so a pool must never be what holds them back.
  workers_->foreground.setMaxThreadCount(256);
  workers_->background.setMaxThreadCount(256);
}

Jobs::~Jobs() {
  for (const auto& ticket : tickets_) ticket->stop.request_stop();
  workers_->foreground.waitForDone();
  workers_->background.waitForDone();
  for (ActionQueue* queue :
       {&workers_->for_foreground, &workers_->for_background, &workers_->for_window})
    queue->clear();
}

std::vector<JobStatus> Jobs::status() const {
  std::vector<JobStatus> all;
  for (const auto& ticket : tickets_) {
    const std::scoped_lock lock(ticket->mutex);
    if (ticket->owner == nullptr || ticket->status.title.isEmpty()) continue;
    all.push_back(ticket->status);
    all.back().seconds = ticket->age.seconds();
  }
  return all;
}

void Jobs::cancel_all() {
  for (const auto& ticket : std::vector(tickets_)) {
    Job* job = ticket->owner;
    if (job == nullptr || job->title_.isEmpty()) continue;
    job->cancel();
    if (job->on_cancelled) job->on_cancelled();
  }
  emit changed();
}

void Jobs::launch(const std::shared_ptr<JobTicket>& ticket, Task task) {
  ticket->memory = memory_;
  tickets_.push_back(ticket);
  const bool yields = ticket->kind == JobKind::kBackground || ticket->kind == JobKind::kDrawing;
  QThreadPool& pool = yields ? workers_->background : workers_->foreground;
  ActionQueue& queue = yields ? workers_->for_background : workers_->for_foreground;
  queue.push([this, yields, ticket, task = std::move(task)] {
    if (yields) platform::lower_thread_priority();
    execute(ticket, task);
  });
  pool.start([&queue] { queue.run_next(); });
  // A drawing starts inside a paint event. A progress bar that heard of it would repaint at once,
  // and on a scaled screen that frees the image that is being painted.
  if (ticket->kind != JobKind::kDrawing) emit changed();
}

void Jobs::execute(const std::shared_ptr<JobTicket>& ticket, const Task& task) {
  std::function<void()> deliver;
  try {
    std::optional<JobGate::Lock> gate;
    std::optional<MemoryLimit> memory;
    if (ticket->kind != JobKind::kDrawing) {
      gate.emplace(workers_->gate, ticket->kind == JobKind::kExclusive, ticket->stop.get_token(),
                   ticket->delay);
      memory.emplace(ticket->memory.bytes, ticket->memory.scratch,
                     MemoryLimit::Use::kDiskBesideOthers);
    }
    JobProgress progress(Progress(ticket->stop.get_token(), [&](std::string_view stage, double at) {
      const std::scoped_lock lock(ticket->mutex);
      ticket->status.stage = QString::fromUtf8(stage.data(), static_cast<qsizetype>(stage.size()));
      ticket->status.fraction = at;
    }));
    progress.ran_alone_ = [&] { return gate && gate->alone(); };
    progress.post_ = [&](std::function<void()> action) {
      const auto run = [ticket, action = std::move(action)] {
        if (ticket->owner != nullptr) action();
      };
      post(run);
      if (gate) gate->make_way();
    };
    deliver = task(progress);
  } catch (const std::exception& failure) {
    // A Cancelled ends up here too, and is dropped with everything else of a run without an owner.
    deliver = [this, ticket, message = QString::fromStdString(describe(failure))] {
      if (const auto handler = ticket->owner->on_failed) {
        handler(message);
      } else {
        emit failed(message);
      }
    };
  }
  post([this, ticket, deliver = std::move(deliver)] { finish(ticket, deliver); });
}

void Jobs::post(std::function<void()> action) {
  workers_->for_window.push(std::move(action));
  QMetaObject::invokeMethod(this, "run_posted", Qt::QueuedConnection);
}

void Jobs::run_posted() {
  workers_->for_window.run_next();
}

void Jobs::finish(const std::shared_ptr<JobTicket>& ticket, const std::function<void()>& deliver) {
  std::erase(tickets_, ticket);
  if (ticket->owner != nullptr) {
    ticket->owner->ticket_.reset();
    deliver();
  }
  emit changed();
}

Job::Job(Jobs& jobs, QString title, JobKind kind)
    : jobs_(jobs), title_(std::move(title)), kind_(kind) {}

Job::~Job() {
  cancel();
}

void Job::cancel() {
  if (!ticket_) return;
  ticket_->owner = nullptr;
  ticket_->stop.request_stop();
  ticket_.reset();
}

void Job::launch(std::chrono::milliseconds delay, Jobs::Task task) {
  cancel();
  ticket_ = std::make_shared<JobTicket>();
  ticket_->kind = kind_;
  ticket_->delay = jobs_.paced(delay);
  ticket_->owner = this;
  ticket_->status.title = title_;
  jobs_.launch(ticket_, std::move(task));
}

}  // namespace joinscope
