// The part of AppState that keeps its results in line with its settings.

#include <utility>

#include "core/analysis/explain/showcase.hpp"
#include "core/analysis/planner/threshold_advice.hpp"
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

}  // namespace

void AppState::set_hold(const QString& reason) {
  if (std::exchange(hold_, reason) != reason) emit hold_changed();
}

void AppState::resume() {
  // Only a warning that the user has seen is waived.
  size_waived_ = inputs_ && advice_ && !join_started_;
  join_started_ = join_.current() && join_.truth();
  set_hold({});
  maps_.compute_missing();
  refresh();
}

void AppState::outdate() {
  trace_job_.cancel();
  run_is_current_ = false;
  join_started_ = false;
  size_waived_ = false;
  join_.outdate();
  set_hold({});
  if (!inputs_) {
    // Where nothing has to be built, the views never see a gap.
    if (project_ && project_->is_prepared(config_)) {
      inputs_ = std::make_shared<const JoinInputs>(project_->prepare(config_));
    }
    emit inputs_changed();
  }
  emit run_changed();
}

void AppState::refresh() {
  if (!project_) return;
  prepare();
  advise();
  trace();
  join_all();
}

void AppState::prepare() {
  if (inputs_) return;
  if (project_->is_prepared(config_)) {
    inputs_ = std::make_shared<const JoinInputs>(project_->prepare(config_));
    emit inputs_changed();
  } else if (!prepare_job_.running()) {
    prepare_job_.start([project = project_, config = config_](
                           const Progress& progress) { return project->prepare(config, progress); },
                       [this, config = config_](JoinInputs inputs) {
                         if (config == config_) {
                           inputs_ = std::make_shared<const JoinInputs>(std::move(inputs));
                           emit inputs_changed();
                         }
                         refresh();
                       });
  }
}

void AppState::advise() {
  // With a threshold at hand, the first traversal has the cores to itself.
  const bool can_wait = threshold_ && !run_is_current_ && hold_.isEmpty();
  if (advice_ || advice_job_.running() || can_wait) return;
  advice_job_.start(
      [project = project_](const Progress& progress) {
        return std::make_shared<const ThresholdAdvice>(project->workload(), project->options().seed,
                                                       progress);
      },
      [this](std::shared_ptr<const ThresholdAdvice> advice) {
        advice_ = std::move(advice);
        emit advice_changed();
        if (!threshold_) set_threshold(advice_->range().first);
        refresh();
      });
}

void AppState::trace() {
  if (!inputs_ || !threshold_ || run_is_current_ || trace_job_.running()) return;
  trace_job_.start(
      [inputs = inputs_, config = config_, threshold = *threshold_, truth = join_.known_truth_,
       chosen = query_](const Progress& progress) {
        const RowId query =
            chosen != kNoRow ? chosen : showcase_query(*inputs, config, threshold, progress);
        if (query == kNoRow) throw Error("No query takes part in this join.");
        return run_query(*inputs, config, threshold, query, progress, truth.get());
      },
      [this](const QueryRunPtr& run) {
        run_is_current_ = true;
        const bool is_new = std::exchange(query_, run->trace().query) != run->trace().query;
        const auto step = std::exchange(wanted_step_, std::nullopt);
        play_head_.set_run(run);
        if (step) play_head_.go_to(*step);
        if (is_new) emit query_changed();
        emit run_changed();
        advise();
      });
}

void AppState::join_all() {
  if (!inputs_ || !threshold_ || !advice_ || join_started_) return;
  if (const QString warning = size_warning(*advice_, *threshold_);
      !warning.isEmpty() && !size_waived_) {
    set_hold(warning);
    return;
  }
  join_started_ = true;
  join_.start(*inputs_, config_, *threshold_, truths_);
}

}  // namespace joinscope
