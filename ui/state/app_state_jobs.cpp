// The part of AppState that keeps its results in line with its settings.

#include <utility>

#include "core/api/explain.hpp"
#include "core/api/join.hpp"
#include "core/api/results.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {
namespace {

/// Empty unless the whole join is so large that it should wait for the user's word.
QString size_warning(const ThresholdAdvice& advice, double threshold) {
  constexpr double kMillionsUnasked = 100;
  if (const auto warning = advice.memory_warning(threshold)) {
    return QObject::tr("The whole join waits: %1.").arg(QString::fromStdString(*warning));
  }
  const double millions = advice.expected_pairs(threshold) / 1e6;
  if (millions < kMillionsUnasked) return {};
  return QObject::tr(
             "The whole join waits: this threshold gives about %1 million pairs, which take long "
             "to find and much memory to keep.")
      .arg(millions, 0, 'f', 0);
}

std::optional<std::size_t> step_that_finds(const Trace& trace, RowId row) {
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    if (event.kind == EventKind::kMatch && trace.roles.data_row(event.node) == row) return step;
  }
  return std::nullopt;
}

}  // namespace

void AppState::set_pause(const QString& reason) {
  if (std::exchange(pause_reason_, reason) != reason) emit pause_changed();
}

void AppState::resume() {
  // Only a warning that the user has seen is waived.
  size_waived_ = inputs_ && advice_ && !join_started_;
  join_started_ = join_.current() && join_.truth();
  set_pause({});
  projections_.refresh();
  refresh();
}

void AppState::outdate() {
  plan_job_.cancel();
  trace_job_.cancel();
  run_is_current_ = false;
  join_started_ = false;
  size_waived_ = false;
  join_.outdate();
  set_pause({});
  if (!inputs_) {
    // Where nothing has to be built, the views never see a gap.
    if (auto ready = project_ ? project_->prepared(spec_) : std::nullopt)
      inputs_ = std::make_shared<const JoinInputs>(std::move(*ready));
    emit inputs_changed();
  }
  emit run_changed();
}

void AppState::refresh() {
  if (!project_) return;
  sample_nearest();
  plan();
  prepare();
  advise();
  trace();
  join_all();
}

void AppState::choose_first_threshold(double threshold) {
  if (has_threshold()) return;
  // Nobody chose it, so it is no work that could be lost.
  if (!saved_.spec.is_posed()) saved_.spec.question = Within{threshold};
  set_threshold(threshold);
}

void AppState::sample_nearest() {
  if (nearest_ || nearest_job_.running() || workspace_ != Workspace::kResults) return;
  nearest_job_.start(
      [workload = workload_, seed = spec_.index.seed](const Progress& progress) {
        return std::make_shared<const NearestSample>(workload, seed, progress);
      },
      [this](std::shared_ptr<const NearestSample> nearest) {
        nearest_ = std::move(nearest);
        choose_first_threshold(nearest_->first_threshold());
        emit advice_changed();
        refresh();
      });
}

void AppState::plan() {
  if (settled() || !spec_.is_posed() || nearest_job_.running() || plan_job_.running()) return;
  plan_job_.start(
      [project = *project_, spec = spec_](const Progress& progress) {
        return plan_join(project, spec, progress);
      },
      [this](const Plan& plan) {
        plan_ = {question(), QString::fromStdString(plan.reason)};
        if (std::exchange(spec_.config, plan.config) != plan.config || plan.config.probes())
          inputs_.reset();
        outdate();
        emit settings_changed();
        refresh();
      },
      // A dragged line comes to rest first.
      std::chrono::milliseconds(100));
}

void AppState::prepare() {
  if (inputs_ || !settled() || (config().probes() && !spec_.is_posed())) return;
  if (auto ready = project_->prepared(spec_)) {
    inputs_ = std::make_shared<const JoinInputs>(std::move(*ready));
    emit inputs_changed();
  } else if (!prepare_job_.running()) {
    prepare_job_.start(
        [project = *project_, spec = spec_](const Progress& progress) {
          // A map that is there may be looked at, whatever it costs.
          auto scan = project.has_nn_map(spec) ? std::nullopt
                                               : filter_calls_for_scan(project, spec, progress);
          if (!scan) project.prepare(spec, progress);
          return scan;
        },
        [this](const std::optional<std::string>& scan) {
          if (!scan) return refresh();
          set_config(Exact{});
          notify(tr("Note: %1.").arg(QString::fromStdString(*scan)));
        });
  }
}

void AppState::advise() {
  // With a threshold at hand, the first traversal has the cores to itself.
  const bool can_wait = workspace_ == Workspace::kResults
                            ? nearest_job_.running()
                            : spec_.is_posed() && !run_is_current_ && pause_reason_.isEmpty();
  if (advice_ || advice_job_.running() || can_wait) return;
  advice_job_.start(
      [workload = workload_, seed = spec_.index.seed](const Progress& progress) {
        return std::make_shared<const ThresholdAdvice>(workload, seed, progress);
      },
      [this](std::shared_ptr<const ThresholdAdvice> advice) {
        advice_ = std::move(advice);
        emit advice_changed();
        if (!nearest_job_.running()) choose_first_threshold(advice_->range().first);
        refresh();
      });
}

void AppState::trace() {
  if (!inputs_ || !settled() || !spec_.is_posed() || run_is_current_ || trace_job_.running() ||
      workspace_ == Workspace::kResults)
    return;
  trace_job_.start(
      [project = *project_, spec = spec_, chosen = query_](const Progress& progress) {
        const RowId query = chosen != kNoRow ? chosen : showcase_query(project, spec, progress);
        if (query == kNoRow) throw Error("No query takes part in this join.");
        return run_query(project, spec, query, progress);
      },
      [this](const QueryRunPtr& run) {
        run_is_current_ = true;
        const bool is_new = std::exchange(query_, run->trace().query) != run->trace().query;
        auto step = std::exchange(wanted_step_, std::nullopt);
        if (const RowId row = std::exchange(wanted_row_, kNoRow); row != kNoRow)
          step = step_that_finds(run->trace(), row);
        play_head_.set_run(run);
        if (step) play_head_.go_to(*step);
        if (is_new) emit query_changed();
        emit run_changed();
        advise();
      });
}

void AppState::join_all() {
  if (!inputs_ || !settled() || !spec_.is_posed() || !advice_ || join_started_) return;
  if (const QString warning = spec_.is_nearest() ? QString() : size_warning(*advice_, threshold());
      !warning.isEmpty() && !size_waived_) {
    set_pause(warning);
    return;
  }
  join_started_ = true;
  join_.start(*project_, spec_);
}

}  // namespace joinscope
