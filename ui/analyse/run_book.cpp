#include "ui/analyse/run_book.hpp"

#include <QCoreApplication>
#include <algorithm>

namespace joinscope {

namespace {

Document make_subject(const Project& whole, const JoinSpec& spec, const RunSubject& subject) {
  if (subject.held_out) return hold_out_queries(whole, spec);
  if (subject.query_ratio > 0) return split_data(whole, spec, subject.query_ratio);
  return sample_of_data(whole, spec, subject.share);
}

}  // namespace

RunBook::RunBook(AppState& state)
    : state_(state),
      prepare_job_(state.jobs(), tr("Building indexes for the experiment")),
      timing_job_(state.jobs(), tr("Timing"), JobKind::kExclusive) {
  for (Job* job : {&prepare_job_, &timing_job_}) {
    job->on_failed = [this](const QString& why) { emit stopped(why); };
    job->on_cancelled = [this] { emit stopped({}); };
  }
  connect(&state, &AppState::project_changed, this, &RunBook::reset);
  reset();
}

void RunBook::reset() {
  want({});
  runs_.clear();
  subjects_.clear();
  if (state_.project()) subjects_[{}] = {*state_.project(), state_.spec()};
}

const SweepRun* RunBook::find(const RunRequest& request) const {
  const auto found = std::ranges::find(runs_, request, &std::pair<RunRequest, SweepRun>::first);
  return found == runs_.end() ? nullptr : &found->second;
}

bool RunBook::busy() const {
  return std::ranges::any_of(wanted_,
                             [this](const RunRequest& one) { return find(one) == nullptr; });
}

void RunBook::forget(const std::vector<RunRequest>& requests) {
  std::erase_if(runs_,
                [&](const auto& run) { return std::ranges::count(requests, run.first) > 0; });
}

void RunBook::want(std::vector<RunRequest> requests) {
  wanted_ = std::move(requests);
  // A build goes on when only the threshold moves.
  const auto needs_build = [this](const RunRequest& request) {
    RunSpec spec = request.spec;
    spec.question = under_way_.spec.question;
    return request.subject == under_way_.subject && spec == under_way_.spec;
  };
  if (std::ranges::none_of(wanted_, needs_build)) prepare_job_.cancel();
  if (std::ranges::count(wanted_, under_way_) == 0) timing_job_.cancel();
  if (!job_running()) advance();
}

void RunBook::advance() {
  const auto missing = [this](const RunRequest& request) { return find(request) == nullptr; };
  const auto next = std::ranges::find_if(wanted_, missing);
  if (next == wanted_.end()) return;
  under_way_ = *next;
  const Subject& subject = subjects_[next->subject];
  const auto& config = next->spec.config;
  if (!subject || (config && !subject->project.prepared(next->spec.applied_to(subject->spec)))) {
    return prepare(*next, subject);
  }
  const auto done = wanted_.size() - std::ranges::count_if(wanted_, missing);
  timing_job_.set_title(tr("Run %1 of %2").arg(done + 1).arg(wanted_.size()));
  measure(*next, subject, done);
}

void RunBook::prepare(const RunRequest& request, const Subject& subject) {
  prepare_job_.start(
      [whole = *state_.project(), spec = state_.spec(), subject,
       request](const Progress& progress) {
        Document ready = subject ? *subject : make_subject(whole, spec, request.subject);
        if (request.spec.config)
          ready.project.prepare(request.spec.applied_to(ready.spec), progress);
        return ready;
      },
      [this, made = request.subject](Document ready) {
        subjects_[made] = std::move(ready);
        advance();
      });
}

void RunBook::measure(const RunRequest& request, const Subject& subject, std::size_t done) {
  Question widest = request.spec.question;
  for (const RunRequest& other : wanted_) {
    if (other.spec.question.includes(widest)) widest = other.spec.question;
  }
  timing_job_.start(
      [subject, request, widest, done = static_cast<double>(done),
       all = static_cast<double>(wanted_.size())](const Progress& whole) {
        const Progress progress = whole.part(done / all, (done + 1) / all);
        // One exact join, at the widest threshold, serves them all.
        const auto truth = subject->project.truth(request.spec.applied_to(subject->spec));
        if (!truth->has(request.spec.question)) truth->at(widest, progress);
        return measure_run(subject->project, subject->spec, request.spec,
                           {.phases = request.phases}, progress);
      },
      [this, request](SweepRun run) {
        runs_.emplace_back(request, std::move(run));
        emit measured();
        // Painting takes a core too, so it is done before the next timing and not during it.
        QCoreApplication::sendPostedEvents(nullptr, QEvent::UpdateRequest);
        if (!job_running()) advance();
      });
}

}  // namespace joinscope
