#include "ui/analyse/run_book.hpp"

#include <QCoreApplication>
#include <algorithm>

namespace joinscope {
namespace {

Document make_subject(const Document& whole, const RunSubject& subject) {
  if (subject.held_out) return hold_out_queries(whole.project, whole.spec);
  if (subject.query_ratio > 0) return split_data(whole.project, whole.spec, subject.query_ratio);
  return sample_of_data(whole.project, whole.spec, subject.share);
}

}  // namespace

void add_requests(RunRequests& all, const SweepGrid& grid, const RunSubject& subject) {
  for (const RunSpec& spec : plan_runs(grid)) {
    const RunRequest request{.spec = spec, .subject = subject};
    if (std::ranges::count(all, request) == 0) all.push_back(request);
  }
}

RunRequests requests_of(const SweepGrid& grid) {
  RunRequests all;
  add_requests(all, grid);
  return all;
}

RunBook::RunBook(AppState& state)
    : state_(state),
      built_(state.jobs(), tr("Building indexes for the experiment"), [this] { advance(); }),
      timed_(
          state.jobs(), tr("Timing"), [this] { advance(); }, JobKind::kExclusive) {
  connect(&state, &AppState::project_changed, this, [this] {
    want({});
    runs_.clear();
    subjects_.clear();
  });
  connect(&state, &AppState::settings_changed, this, &RunBook::follow_target);
}

void RunBook::follow_target() {
  const double target = state_.spec().target_recall;
  if (std::exchange(target_, target) == target) return;
  want({});
  // Only `auto` and cells without a fixed nprobe aim at the target.
  std::erase_if(runs_, [](const auto& run) {
    const std::optional<Method>& config = run.first.spec.config;
    return !config || (config->probes() && config->nprobe() == 0);
  });
  for (auto& [key, subject] : subjects_) {
    if (!subject) continue;
    Document aimed = *subject;
    aimed.spec.target_recall = target;
    subject = std::make_shared<const Document>(std::move(aimed));
  }
}

const SweepRun* RunBook::find(const RunRequest& request) const {
  const auto found = std::ranges::find(runs_, request, &std::pair<RunRequest, SweepRun>::first);
  return found == runs_.end() ? nullptr : &found->second;
}

bool RunBook::busy() const {
  return std::ranges::any_of(wanted_,
                             [this](const RunRequest& one) { return find(one) == nullptr; });
}

void RunBook::forget(const RunRequests& requests) {
  std::erase_if(runs_,
                [&](const auto& run) { return std::ranges::count(requests, run.first) > 0; });
}

void RunBook::want(RunRequests requests) {
  wanted_ = std::move(requests);
  next_signal_ = {};
  advance();
}

std::shared_ptr<const Document> RunBook::subject_of(const RunRequest& request) {
  if (subjects_.empty())
    subjects_[{}] = std::make_shared<const Document>(Document{*state_.project(), state_.spec()});
  std::shared_ptr<const Document>& subject = subjects_[request.subject];
  const RunSpec& spec = request.spec;
  // A build goes on when only the threshold moves.
  const std::tuple key(request.subject, spec.config, spec.index, spec.swapped);
  if (const auto built = built_.peek(key)) return subject = built;
  if (subject && (!spec.config || subject->project.prepared(spec.applied_to(subject->spec))))
    return subject;
  return built_.get(key, [whole = subjects_[{}], subject, request](const Progress& progress) {
    Document ready = subject ? *subject : make_subject(*whole, request.subject);
    if (request.spec.config) ready.project.prepare(request.spec.applied_to(ready.spec), progress);
    return ready;
  });
}

void RunBook::advance() {
  const auto missing = [this](const RunRequest& request) { return find(request) == nullptr; };
  const auto next = std::ranges::find_if(wanted_, missing);
  if (next == wanted_.end()) {
    built_.drop();
    return timed_.drop();
  }
  const RunRequest request = *next;
  if (const auto run = timed_.peek(request)) {
    runs_.emplace_back(request, *run);
    timed_.drop();
    if (busy() && !next_signal_.hasExpired()) return advance();
    emit measured();
    // Painting takes a core too, so it is done before the next timing and not during it.
    QCoreApplication::sendPostedEvents(nullptr, QEvent::UpdateRequest);
    next_signal_.setRemainingTime(std::chrono::milliseconds(500));
    return advance();
  }
  const auto subject = subject_of(request);
  if (const QString error = built_.error() + timed_.error(); !error.isEmpty())
    return emit stopped(error);
  Question widest = request.spec.question;
  for (const RunRequest& other : wanted_) {
    if (other.spec.question.includes(widest)) widest = other.spec.question;
  }
  const auto all = static_cast<double>(wanted_.size());
  const double done = all - static_cast<double>(std::ranges::count_if(wanted_, missing));
  timed_.set_title(tr("Run %1 of %2").arg(done + 1).arg(all));
  timed_.get_if(subject != nullptr, request, [=](const Progress& whole) {
    const Progress progress = whole.part(done / all, (done + 1) / all);
    // One exact join, at the widest threshold, serves them all.
    true_pairs(subject->project, request.spec.applied_to(subject->spec).at(widest), progress);
    return measure_run(subject->project, subject->spec, request.spec, {.phases = request.phases},
                       progress);
  });
}

}  // namespace joinscope
