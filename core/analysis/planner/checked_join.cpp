#include "core/analysis/planner/checked_join.hpp"

#include <fmt/format.h>

#include "core/analysis/planner/planner.hpp"
#include "core/join/check/run_check.hpp"
#include "core/join/model/pair_lists.hpp"
#include "core/join/model/transpose.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

/// After this many runs, or when the widest search has failed, the exact join runs.
constexpr int kMostRuns = 6;
constexpr double kWideningStep = 8;
constexpr double kWidest = kWideningStep * kWideningStep;
/// More pairs than this are not kept in a temporary file during the check, but found again.
constexpr std::size_t kMostWaitingPairs = std::size_t{1} << 28U;

/// Runs the whole join, in place of any earlier attempt.
using Attempt = std::function<JoinTally(const JoinInputs&, const Method&)>;

/// What is remembered of a run that has passed.
struct PassedRun {
  Method method;
  Amendments amendments;
  RecallCheck check;
};

/// An ef or nprobe that the planner has chosen is advice on the user's own index, and stays.
bool tunes_itself(const JoinSpec& spec) {
  if (spec.config.probes()) return spec.config.nprobe() == 0;
  return spec.config.walks() && spec.automatic && !spec.is_nearest();
}

class CheckedRun {
 public:
  CheckedRun(const Project& project, const JoinSpec& spec, const Progress& progress)
      : project_(project),
        spec_(spec),
        progress_(progress),
        run_{project.prepare(spec, progress), spec.config} {}

  /// Calls `attempt` until it passes. Its last call is the one that counts.
  void run_until_passed(const Attempt& attempt) {
    const Stopwatch clock;
    for (int round = 0;; ++round) {
      const Stopwatch last;
      run_once(attempt);
      const double counted = last.seconds();
      if (passes(round)) {
        run_.check.seconds = clock.seconds() - counted;
        return;
      }
    }
  }

  /// The same, but the project remembers how it ended. Returns whether `attempt` was called.
  bool settle(const Attempt& attempt) {
    bool attempted = false;
    const auto passed = project_.store()->slot<PassedRun>(key())->get(progress_, [&] {
      run_until_passed(attempt);
      attempted = true;
      return PassedRun{run_.method, run_.inputs.amendments, run_.check};
    });
    if (passed->method != run_.method) switch_to(passed->method);
    run_.inputs.amendments = passed->amendments;
    run_.check = passed->check;
    return attempted;
  }

  void run_once(const Attempt& attempt) {
    tally_ = attempt(run_.inputs, run_.method);
    run_.stats = tally_.stats;
    run_.pairs = tally_.pairs;
  }

  void check_completely() {
    const Recall all = run_.method.exact() ? Recall{run_.pairs, run_.pairs} : counted_recall();
    run_.check.counted = all;
    run_.check.recall = {all.value(), all.value(), all.value(), false};
  }

  /// Runs and checks a method that is not mended.
  void run_as_given(const Attempt& attempt, bool complete) {
    if (!complete) return run_until_passed(attempt);
    run_once(attempt);
  }

  [[nodiscard]] const CheckedJoin& result() const { return run_; }

 private:
  [[nodiscard]] Recall counted_recall() const {
    const auto truth = project_.truth(spec_);
    // Every method decides a pair by the same test, so what was found is a part of the true pairs.
    if (!spec_.is_nearest()) return {run_.pairs, truth->count(spec_.asked(), progress_)};
    Recall all;
    for (const Recall& query : measure()(0, run_.inputs.workload.asked_rows()))
      all = {all.found + query.found, all.total + query.total};
    return all;
  }

  [[nodiscard]] RecallChecker::Measure measure() const {
    return measure_against_exact_join(run_.inputs, run_.method, spec_.asked(), tally_,
                                      *project_.truth(spec_), progress_);
  }

  /// If not, this sets up the next run.
  bool passes(int round) {
    const Amendments& amendments = run_.inputs.amendments;
    if (run_.method.exact()) {
      run_.check = {.mended = run_.check.mended};
      check_completely();
      return true;
    }
    if (run_.method.probes() && tunes_itself(spec_) && spec_.target_recall >= 1) return true;
    const CheckerOptions options = checker_options(round);
    RecallChecker checker(sides_of(tally_, amendments, options.nearest), measure(), options);
    const bool lacks_dense_pairs = options.can_mend && checker.finds_dense_misses();
    if (!lacks_dense_pairs) {
      const bool mended = run_.check.mended;
      run_.check = checker.check();
      run_.check.mended = mended;
      run_.check.followed_up = amendments.queries.size() + amendments.rows.size();
      if (!options.can_mend || (checker.passes(run_.check.recall) && !is_cut_short())) return true;
      run_.check.mended = true;
    }
    const double widening = amendments.widening * (lacks_dense_pairs ? 1 : kWideningStep);
    // A complete check was affordable, and so is the exact join.
    const bool is_small = !lacks_dense_pairs && !run_.check.recall.estimated;
    if (round + 2 >= kMostRuns || widening > kWidest || is_small) {
      switch_to(Exact{});
    } else if (run_.method.walks() && !lacks_dense_pairs) {
      switch_to(plan_without_graphs(project_, spec_, progress_));
    } else {
      run_.inputs.amendments = {checker.rows_to_follow_up(0), checker.rows_to_follow_up(1),
                                widening};
    }
    return false;
  }

  /// This is only a sign of misses, so it never calls for the exact join.
  [[nodiscard]] bool is_cut_short() const {
    return run_.inputs.cells && run_.inputs.amendments.widening < kWidest &&
           run_.check.recall.low < spec_.target_recall && !spec_.is_nearest() &&
           run_.inputs.cells->is_cut_short(
               tally_, spec_.asked(),
               {.target_recall = spec_.target_recall, .seed = spec_.index.seed},
               run_.inputs.amendments.widening, progress_);
  }

  [[nodiscard]] CheckerOptions checker_options(int round) const {
    const bool can_mend = tunes_itself(spec_);
    const auto truth = project_.truth(spec_);
    return {.target = spec_.target_recall,
            .seed = spec_.index.seed,
            .round = round,
            .run_queries = static_cast<double>(run_.stats.distances) /
                           static_cast<double>(tally_.workload.data->rows()),
            // The search for an ef leaves the true neighbours behind.
            .complete = spec_.is_nearest() && !can_mend && truth->has(spec_.asked()) &&
                        truth->at(spec_.asked())->exact(),
            .can_mend = can_mend,
            // Cells are also tuned to pairs at the threshold, and a graph is not.
            .must_prove = can_mend && run_.method.walks(),
            .nearest = spec_.is_nearest()};
  }

  void switch_to(const Method& method) {
    run_.inputs = project_.prepare(spec_.with(method), progress_);
    run_.method = method;
  }

  [[nodiscard]] ArtifactKey key() const {
    const JoinInputs& inputs = run_.inputs;
    ArtifactKey key = question_key(inputs.workload, spec_);
    key.settings +=
        fmt::format(" {} {} {}", describe(spec_.config), spec_.target_recall, spec_.index.seed);
    if (inputs.index) key.sources.emplace_back(inputs.index);
    if (inputs.nn_map) key.sources.emplace_back(inputs.nn_map);
    return key;
  }

  const Project& project_;
  const JoinSpec& spec_;
  const Progress& progress_;
  CheckedJoin run_;
  JoinTally tally_;
};

Attempt streaming_to(PairSink sink, const Project& project, const JoinSpec& spec,
                     const Progress& progress) {
  return [&, sink = std::move(sink)](const JoinInputs& inputs, const Method& method) {
    JoinTally tally{inputs.workload};
    const auto take = [&](const PairTable& pairs) {
      tally.add(pairs);
      sink(pairs);
    };
    tally.stats = stream_join(inputs, method, spec.asked(), take, progress, kPairsAtOnce,
                              kept_exact_plan(project, spec));
    return tally;
  };
}

}  // namespace

CheckedJoin checked_join(const Project& project, const JoinSpec& spec, const PairSink& sink,
                         const CheckOptions& options, const Progress& progress) {
  if (options.turned_round) {
    PairTable whole;
    CheckedJoin turned = checked_join(project, spec, whole, options, progress);
    sink(whole);
    return turned;
  }
  CheckedRun run(project, spec, progress);
  const Attempt direct = streaming_to(sink, project, spec, progress);
  if (tunes_itself(spec)) {
    std::optional<PairSpill> waiting;
    const auto hold = [&](const PairTable& pairs) {
      if (waiting && waiting->size() > kMostWaitingPairs) waiting.reset();
      if (waiting) waiting->add(pairs);
    };
    run.settle([&](const JoinInputs& inputs, const Method& method) {
      waiting.emplace(inputs.workload.queries->rows());
      return streaming_to(hold, project, spec, progress)(inputs, method);
    });
    waiting ? waiting->merge(sink, kPairsAtOnce, progress) : run.run_once(direct);
  } else {
    run.run_as_given(direct, options.complete);
  }
  if (options.complete) run.check_completely();
  return run.result();
}

CheckedJoin checked_join(const Project& project, const JoinSpec& spec, PairTable& whole,
                         const CheckOptions& options, const Progress& progress) {
  JoinResult result;
  const Attempt attempt = [&](const JoinInputs& inputs, const Method& method) {
    result = {};
    result = run_join(inputs, method, spec.asked(), {.exact_plan = kept_exact_plan(project, spec)},
                      progress);
    JoinTally tally{inputs.workload, result.stats};
    tally.add(result.pairs);
    return tally;
  };
  CheckedRun run(project, spec, progress);
  if (!tunes_itself(spec)) {
    run.run_as_given(attempt, options.complete);
  } else if (!run.settle(attempt)) {
    run.run_once(attempt);
  }
  if (options.complete) run.check_completely();
  CheckedJoin joined = run.result();
  joined.work = std::move(result.work);
  whole = options.turned_round ? transpose(result.pairs, joined.inputs.workload.data->rows())
                               : std::move(result.pairs);
  return joined;
}

CheckedJoin checked_dedup(const Project& project, const JoinSpec& spec, const DedupOptions& options,
                          RowDecisions& decisions, const Progress& progress) {
  CheckedRun run(project, spec, progress);
  run.run_until_passed([&](const JoinInputs& inputs, const Method& method) {
    JoinTally tally;
    decisions = deduplicate(inputs, method, spec.asked().threshold(), options, progress, &tally);
    return tally;
  });
  return run.result();
}

Mended as_joined(const Project& project, const JoinSpec& spec, const Progress& progress) {
  CheckedRun run(project, spec, progress);
  if (tunes_itself(spec))
    run.settle(streaming_to([](const PairTable&) {}, project, spec, progress));
  return {run.result().inputs, run.result().method};
}

}  // namespace joinscope
