#include "ui/state/whole_join.hpp"

#include <utility>

namespace joinscope {

using namespace std::chrono_literals;

namespace {

bool same_sides(const Workload& one, const Workload& other) {
  return one.queries == other.queries && one.data == other.data &&
         one.query_filter == other.query_filter && one.data_filter == other.data_filter;
}

JoinRunPtr narrow_run(const JoinRunPtr& wider, const Question& question) {
  if (wider->question == question) return wider;
  JoinResult result{pairs_within(wider->inputs.workload, wider->result.pairs, question),
                    wider->result.work, wider->result.stats};
  return std::make_shared<const JoinRun>(
      JoinRun{wider->inputs, wider->config, question, std::move(result), true});
}

}  // namespace

WholeJoin::WholeJoin(Jobs& jobs)
    : join_job_(jobs, tr("Joining all queries"), JobKind::kForeground),
      truth_job_(jobs, tr("Finding the true pairs")),
      timing_job_(jobs, {}, JobKind::kExclusive) {
  join_job_.on_failed = truth_job_.on_failed = [this](const QString& why) { emit stopped(why); };
  join_job_.on_cancelled = [this] { emit stopped(tr("The whole join was cancelled.")); };
  truth_job_.on_cancelled = [this] { emit stopped(tr("Measuring the recall was cancelled.")); };
}

void WholeJoin::clear() {
  widest_.reset();
  run_.reset();
  truth_.reset();
  recall_.reset();
  recalls_.reset();
  outdate();
}

void WholeJoin::outdate() {
  join_job_.cancel();
  truth_job_.cancel();
  timing_job_.cancel();
  current_ = false;
  emit changed();
}

void WholeJoin::start(const Project& project, const JoinSpec& spec) {
  // The pause lets the selected query be drawn first, and a dragged slider come to rest.
  constexpr auto kPause = 120ms;
  const bool reusable = spec.automatic && spec.config.exact() && !spec.is_nearest();
  const JoinRunPtr wider = reusable && widest_ && widest_->question.includes(spec.asked()) &&
                                   same_sides(widest_->inputs.workload, project.workload(spec))
                               ? widest_
                               : nullptr;
  join_job_.start(
      [=](const JobProgress& progress) {
        if (wider) return std::pair(narrow_run(wider, spec.asked()), true);
        JoinRun run{project.prepare(spec, progress), spec.config, spec.asked(),
                    join(project, spec, progress)};
        return std::pair(std::make_shared<const JoinRun>(std::move(run)), progress.ran_alone());
      },
      [this, widens = reusable && !wider,
       truths = project.truth(spec)](std::pair<JoinRunPtr, bool> done) {
        std::tie(run_, timed_alone_) = std::move(done);
        seconds_ = run_->result.stats.seconds;
        if (widens) widest_ = run_;
        current_ = true;
        truth_.reset();
        recall_.reset();
        recalls_.reset();
        score(truths);
        emit changed();
      },
      wider ? 0ms : kPause);
}

void WholeJoin::score(const std::shared_ptr<GroundTruth>& truths) {
  constexpr std::size_t kPairsWorthCopying = std::size_t{1} << 26U;
  truth_job_.start(
      [run = run_, truths](const JobProgress& progress) {
        const PairTable& pairs = run->result.pairs;
        if (run->config.exact() && pairs.size() < kPairsWorthCopying) {
          truths->adopt(run->question, pairs);
        }
        TruthPtr truth = truths->at(run->question, progress);
        return std::tuple(truth, estimate_recall(pairs, *truth),
                          std::make_shared<const std::vector<Recall>>(
                              recall_by_query(run->inputs.workload, pairs, *truth)));
      },
      [this](auto done) {
        std::tie(truth_, recall_, recalls_) = std::move(done);

        time_again();
        emit changed();
      });
}

void WholeJoin::time_again() {
  constexpr double kLongestRepeat = 2;
  if (!current_ || !truth_ || timed_alone_ || seconds_ > kLongestRepeat) return;
  timing_job_.start(
      [run = run_](const JobProgress& progress) {
        return run_join(run->inputs, run->config, run->question, {}, progress).stats.seconds;
      },
      [this](double seconds) {
        seconds_ = seconds;
        timed_alone_ = true;
        emit changed();
      },
      150ms);
}

}  // namespace joinscope
