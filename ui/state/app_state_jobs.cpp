// The part of AppState that derives its results from its settings.

#include <utility>

#include "ui/state/app_state.hpp"

namespace joinscope {
namespace {

std::optional<std::size_t> step_that_finds(const Trace& trace, RowId row) {
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    if (event.kind == EventKind::kMatch && trace.roles.data_row(event.node) == row) return step;
  }
  return std::nullopt;
}

}  // namespace

void AppState::refresh() {
  derive();
  tell();
}

void AppState::derive(bool starts_work) {
  // While the user has yet to answer a failure or a cancel, only a query's trace may start.
  const bool may_start = starts_work && project_ && failure().isEmpty();
  derive_samples(may_start);
  const bool settled = derive_plan(may_start && !nearest_.running());
  derive_inputs(may_start && settled);
  const bool ready = inputs_ && settled && spec_.is_posed();
  derive_trace(starts_work && ready && workspace_ != Workspace::kResults);
  // The distances may have waited for that trace.
  derive_samples(may_start);
  join_.follow(key(), bare_document(), plan_.value(),
               may_start && ready && advice() && size_warning().isEmpty());
}

void AppState::derive_samples(bool may_start) {
  const std::uint64_t seed = spec_.index.seed;
  const std::tuple sides(workload_.queries, workload_.data, spec_.query_filter, spec_.data_filter,
                         spec_.conditions, workload_.metric, seed);
  Workload pairs = workload_;
  pairs.both_ways = false;
  const bool in_results = workspace_ == Workspace::kResults;
  nearest_.get_if(may_start && in_results, sides,
                  [=](const Progress& progress) { return NearestSample(pairs, seed, progress); });
  // With a threshold at hand, the first traversal has the cores to itself.
  const bool waits = in_results ? nearest_.running() : spec_.is_posed() && !run_is_current();
  advice_.get_if(may_start && !waits, sides,
                 [=](const Progress& progress) { return ThresholdAdvice(pairs, seed, progress); });

  if (threshold_ || nearest_.running() || (!nearest() && !advice())) return;
  threshold_ = nearest() ? nearest()->first_threshold() : advice()->range().first;
  if (!spec_.is_posed()) spec_.question = *threshold_;
  // Nobody chose it, so it is no work that could be lost.
  if (!saved_.spec.is_posed()) saved_.spec.question = *threshold_;
}

bool AppState::derive_plan(bool may_start) {
  using namespace std::chrono_literals;
  if (!spec_.automatic) {
    plan_.drop();
    return true;
  }
  const std::shared_ptr<const Outcome> widest =
      join_.widest_ ? std::shared_ptr<const Outcome>(join_.widest_, &join_.widest_->outcome)
                    : plan_.last();
  // A dragged line comes to rest first, unless the exact join of a wider threshold answers it.
  const bool at_hand =
      widest && widest->method.exact() && widest->document.spec.asked().includes(question());
  plan_.set_delay(at_hand ? 0ms : 100ms);
  const auto plan =
      plan_.get_if(may_start && spec_.is_posed(), std::pair(basis_, spec_.with({})),
                   [widest, document = bare_document()](const Progress& progress) {
                     return joinscope::run(document, task::Plan(), widest.get(), {}, progress);
                   });
  if (plan) spec_.config = plan->method;
  return plan != nullptr;
}

void AppState::derive_inputs(bool may_start) {
  // Only cells are made for one question and one target.
  JoinSpec needs = spec_;
  if (!config().probes()) {
    needs.question = spec_.is_nearest() ? Question(Nearest()) : Question();
    needs.target_recall = 1;
  }
  if (std::exchange(inputs_key_, {basis_, needs}) != std::pair(basis_, needs)) inputs_.reset();
  // Where nothing has to be built, the views never see a gap.
  if (auto ready = project_ && !inputs_ ? project_->prepared(spec_) : std::nullopt)
    inputs_ = std::make_shared<const JoinInputs>(std::move(*ready));
  if (inputs_) return build_.drop();

  // A build goes on when the switches change, if they still need the same graph.
  if (config().walks()) needs.config = Walk{.merged = config().merged(), .nnmap = config().nnmap()};
  const std::pair graph(basis_, needs);
  if (const auto built = build_.peek(graph)) {
    build_.drop();
    if (*built) {
      spec_ = spec_.with((*built)->config);
      notify(tr("The method is now %1").arg(QString::fromStdString((*built)->reason)));
      return derive_inputs(may_start);
    }
  }
  build_.get_if(may_start && (spec_.is_posed() || !config().probes()), graph,
                [document = bare_document()](const Progress& progress) {
                  const JoinSpec& spec = document.spec;
                  // A map that is there may be looked at, whatever it costs.
                  const bool weighs = !spec.automatic && spec.is_posed() && spec.config.nnmap() &&
                                      !document.project.has_nn_map(spec);
                  auto scan =
                      weighs ? joinscope::run(document, task::Plan(), nullptr, {}, progress).plan
                             : std::nullopt;
                  if (!scan) document.project.prepare(spec, progress);
                  return scan;
                });
}

void AppState::derive_trace(bool may_start) {
  JoinSpec traced = spec_;
  if (!traced.automatic && !traced.config.probes()) traced.target_recall = 1;
  const QueryRunPtr found = trace_.get_if(
      may_start, std::tuple(basis_, traced, query_),
      [project = basis_, spec = spec_, chosen = query_](const Progress& progress) {
        const RowId query = chosen != kNoRow ? chosen : showcase_query(project, spec, progress);
        if (query == kNoRow) throw Error("No query takes part in this join.");
        return run_query(project, spec, query, progress);
      });
  if (!found || found == run()) return;
  // The query that was picked for show is the selected one from now on.
  query_ = found->trace().query;
  trace_.peek(std::tuple(basis_, traced, query_));
  trace_.put(found);
  auto step = std::exchange(wanted_step_, std::nullopt);
  if (const RowId row = std::exchange(wanted_row_, kNoRow); row != kNoRow)
    step = step_that_finds(found->trace(), row);
  play_head_.set_run(found);
  if (step) play_head_.go_to(*step);
}

void AppState::tell(bool all) {
  const auto differs = [all](auto& told, std::remove_reference_t<decltype(told)> now) {
    return std::exchange(told, now) != now || all;
  };
  if (differs(told_.query, {query_, asked_row_})) emit query_changed();
  tell_of_results();
  if (differs(told_.settings, {spec_, plan_reason()})) emit settings_changed();
  if (differs(told_.advice, {advice(), nearest()})) emit advice_changed();
}

void AppState::tell_of_results() {
  const auto differs = [](auto& told, std::remove_reference_t<decltype(told)> now) {
    return std::exchange(told, now) != now;
  };
  if (differs(told_.join, {join_.run(), join_.current(), join_.recalls(), join_.savings(),
                           join_.seconds_alone()}))
    emit join_changed();
  if (differs(told_.pause, pause_reason())) emit pause_changed();
  if (differs(told_.inputs, inputs_)) emit inputs_changed();
  // On the way to another query the last run does not look out of date, which would flicker.
  const bool stays = std::exchange(told_.key, key()) == key() && told_.run.second;
  if (differs(told_.run, {run(), run_is_current() || stays})) emit run_changed();
}

QString AppState::failure() const {
  for (const QString& error : {nearest_.error(), advice_.error(), plan_.error(), build_.error(),
                               trace_.error(), join_.run_.error(), join_.recalls_.error()}) {
    if (!error.isEmpty()) return error;
  }
  return {};
}

QString AppState::size_warning() const {
  constexpr double kMillionsUnasked = 100;
  if (!advice() || !inputs_ || !spec_.threshold() || waived_ == key() || join_.current()) return {};
  if (const auto warning = advice()->memory_warning(threshold()))
    return tr("The whole join waits: %1.").arg(QString::fromStdString(*warning));
  const double millions = advice()->expected_pairs(threshold()) / 1e6;
  if (millions < kMillionsUnasked) return {};
  return tr("The whole join waits: this threshold gives about %1 million pairs, which take long to "
            "find and much memory to keep.")
      .arg(millions, 0, 'f', 0);
}

QString AppState::pause_reason() const {
  return failure().isEmpty() ? size_warning() : failure();
}

void AppState::retry() {
  [](auto&... each) { (each.retry(), ...); }(nearest_, advice_, plan_, build_, trace_, join_.run_,
                                             join_.recalls_);
}

void AppState::resume() {
  // Only a warning that the user has seen is waived.
  if (failure().isEmpty()) waived_ = key();
  retry();
  projections_.refresh();
  refresh();
}

}  // namespace joinscope
