#include "ui/state/whole_join.hpp"

namespace joinscope {

using namespace std::chrono_literals;

WholeJoin::WholeJoin(Jobs& jobs, const std::function<void()>& changed)
    : run_(jobs, QObject::tr("Joining all queries"), changed, JobKind::kForeground),
      recalls_(jobs, QObject::tr("Finding the true pairs"), changed),
      savings_(jobs, QObject::tr("Joining without work sharing, to see what it saves"), changed),
      timing_(jobs, {}, changed, JobKind::kExclusive, 150ms) {
  run_.show_errors_here();
  recalls_.show_errors_here();
}

void WholeJoin::clear() {
  widest_.reset();
  run_.clear();
  recalls_.clear();
  savings_.clear();
  timing_.clear();
}

std::optional<double> WholeJoin::seconds_alone() const {
  if (run() && run()->timed_alone) return run()->result.stats.seconds;
  return timing_.value() ? std::optional(*timing_.value()) : std::nullopt;
}

void WholeJoin::follow(const std::pair<Project, JoinSpec>& key, const Document& document,
                       const std::shared_ptr<const Outcome>& plan, bool may_start) {
  constexpr double kLongestRepeat = 2;
  if (run_.peek(key) && !run()->outcome.narrowed) widest_ = run();
  const JoinSpec& spec = document.spec;
  const bool may_serve =
      widest_ && spec.question && widest_->config == spec.config &&
      (widest_->question == *spec.question ||
       (spec.automatic && spec.config.exact() && widest_->question.includes(*spec.question)));
  // The pause lets the selected query be drawn first, and a dragged slider come to rest.
  run_.set_delay(may_serve ? 0ms : 120ms);
  run_.get_if(
      may_start, key, [=, held = may_serve ? widest_ : nullptr](const JobProgress& progress) {
        Outcome joined = joinscope::run(document, task::Join{.hold = true},
                                        held ? &held->outcome : plan.get(), {}, progress);
        const bool alone = held && held->outcome.result == joined.result ? held->timed_alone
                                                                         : progress.ran_alone();
        JoinInputs inputs = document.project.prepare(document.spec.with(joined.method), progress);
        return JoinRun{std::move(joined), std::move(inputs), alone};
      });

  const JoinRunPtr last = run();
  if (!last) return;
  // An outdated run keeps the figures that it has, and gets no more.
  if (!current() && recalls_.running()) recalls_.drop();
  if (!current() && timing_.running()) timing_.drop();
  recalls_.get_if(current(), last, [last](const Progress& progress) {
    return recall_of_queries(last->outcome, progress);
  });
  if (!current() && savings_.running()) savings_.drop();
  const bool shares = current() && recalls() && last->config.shares_work();
  savings_.get_if(shares, last, [last](const Progress& progress) {
    const Document& joined = last->outcome.document;
    return savings_of(joined.project, joined.spec, last->result.work, progress);
  });
  const bool repeats = current() && recalls() && !last->timed_alone && !last->outcome.narrowed &&
                       last->result.stats.seconds <= kLongestRepeat;
  timing_.get_if(repeats, last->outcome.result, [document, plan](const Progress& progress) {
    return joinscope::run(document, task::Join{.hold = true}, plan.get(), {}, progress)
        .stats.seconds;
  });
}

}  // namespace joinscope
