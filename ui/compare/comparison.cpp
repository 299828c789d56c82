#include "ui/compare/comparison.hpp"

#include <QJsonDocument>
#include <algorithm>
#include <utility>

#include "core/join/join.hpp"
#include "core/project/manifest.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

ComparedRuns compare_runs(const QueryRunPtr& a, const QueryRunPtr& b, const Progress& progress) {
  auto layouts = paired_layouts({&a->inputs, &b->inputs}, {&a->trace(), &b->trace()}, progress);
  return {{{a, steps_only_in(a->trace(), b->trace()),
            std::make_shared<const CentredLayout>(std::move(layouts[0]))},
           {b, steps_only_in(b->trace(), a->trace()),
            std::make_shared<const CentredLayout>(std::move(layouts[1]))}}};
}

QJsonObject config_to_json(const JoinConfig& config) {
  return QJsonDocument::fromJson(manifest::stored(config).dump().c_str()).object();
}

/// Nothing for what no save could have written.
std::optional<JoinConfig> config_from_json(const QJsonValue& value) {
  try {
    const auto config = manifest::restored<JoinConfig>(
        nlohmann::json::parse(QJsonDocument(value.toObject()).toJson().toStdString()));
    return value.isObject() && !refusal(config) ? std::optional(config) : std::nullopt;
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

double mean_distances(const JoinStats& stats) {
  return static_cast<double>(stats.distances) /
         static_cast<double>(std::max<std::size_t>(stats.queries, 1));
}

}  // namespace

Comparison::Comparison(AppState& state)
    : state_(state),
      prepare_job_(state.jobs(), tr("Building the index for B")),
      trace_job_(state.jobs(), tr("Tracing the query under B"), JobKind::kForeground),
      join_job_(state.jobs(), tr("Joining under B")) {
  for (Job* job : {&prepare_job_, &trace_job_}) {
    job->on_failed = [this](const QString& why) {
      failure_ = why;
      emit runs_changed();
    };
    job->on_cancelled = [job] { job->on_failed(tr("Cancelled. Choose B's method to try again.")); };
  }
  connect(&state, &AppState::project_changed, this, [this] {
    runs_.reset();
    head_.set_run(nullptr);
    start_over();
  });
  connect(&state, &AppState::settings_changed, this, &Comparison::configs_changed);
  connect(&state, &AppState::hold_changed, this, &Comparison::runs_changed);
  for (const auto signal : {&AppState::run_changed, &AppState::query_changed}) {
    connect(&state, signal, this, [this] {
      outdate_runs();
      refresh();
    });
  }
  connect(&state.join(), &WholeJoin::changed, this, [this] {
    if (!state_.join().current()) outdate_joins();
    refresh();
  });
  state.add_section(
      "compare",
      [this] {
        return Section{{{"other", config_to_json(other_)}}};
      },
      [this](const Section& section) {
        if (const auto config = config_from_json(section.values["other"])) set_other(*config);
      });
}

void Comparison::set_active(bool active) {
  active_ = active;
  if (!active) head_.set_playing(false);
  // Two equal sides would show nothing.
  if (active && !runs_ && other_ == state_.config()) {
    set_other(find_method(other_.merged ? "inlj" : "inlj-hybrid").config);
  }
  refresh();
}

void Comparison::set_config(std::size_t side, const JoinConfig& config) {
  if (side == 0) {
    state_.set_config(config);
  } else {
    set_other(config);
  }
}

void Comparison::swap_sides() {
  const JoinConfig first = state_.config();
  state_.set_config(JoinConfig(other_));
  set_other(first);
}

Style Comparison::style(std::size_t side) const {
  const std::string_view method = nearest_method(config(side)).name;
  const bool taken = side == 1 && method == nearest_method(config(0)).name;
  return theme().method_style(taken ? "" : method);
}

QString Comparison::obstacle() const {
  if (!failure_.isEmpty()) return failure_;
  if (!state_.hold().isEmpty() && !state_.run_is_current()) return state_.hold();
  if (!state_.inputs() || prepare_job_.running()) return tr("Building the index…");
  return runs_ ? QString() : tr("Tracing the query…");
}

void Comparison::set_other(const JoinConfig& config) {
  other_ = config;
  emit configs_changed();
  start_over();
}

void Comparison::start_over() {
  prepare_job_.cancel();
  inputs_.reset();
  failure_.clear();
  outdate_joins();
  outdate_runs();
  refresh();
}

void Comparison::outdate_runs() {
  trace_job_.cancel();
  current_ = false;
  emit runs_changed();
}

void Comparison::outdate_joins() {
  join_job_.cancel();
  join_started_ = false;
  joins_.reset();
  emit joins_changed();
}

void Comparison::refresh() {
  const ProjectPtr& project = state_.project();
  if (!active_ || !project || !failure_.isEmpty() || prepare_job_.running()) return;
  if (!inputs_ && !project->is_prepared(other_)) {
    prepare_job_.start([project, config = other_](
                           const Progress& progress) { return project->prepare(config, progress); },
                       [this](JoinInputs inputs) {
                         inputs_ = std::move(inputs);
                         refresh();
                       });
    emit runs_changed();
    return;
  }
  if (!inputs_) inputs_ = project->prepare(other_);
  if (!current_ && !trace_job_.running() && state_.run_is_current()) trace_other();
  if (!join_started_ && state_.join().current() && state_.join().truth()) join_other();
}

void Comparison::trace_other() {
  trace_job_.start(
      [a = state_.run(), inputs = *inputs_, config = other_](const Progress& progress) {
        const Trace& trace = a->trace();
        const QueryRunPtr b = run_query(inputs, config, trace.threshold, trace.query, progress);
        return std::make_shared<const ComparedRuns>(compare_runs(a, b, progress));
      },
      [this](std::shared_ptr<const ComparedRuns> runs) {
        runs_ = std::move(runs);
        current_ = true;
        const auto steps = [](const ComparedRun& side) { return side.run->trace().events.size(); };
        emit runs_changed();
        head_.set_run(std::ranges::max_element(*runs_, {}, steps)->run);
      });
}

void Comparison::join_other() {
  join_started_ = true;
  join_job_.start(
      [a = state_.join().run(), truth = state_.join().truth(), inputs = *inputs_,
       config = other_](const Progress& progress) {
        const JoinResult b = run_join(inputs, config, a->threshold, {}, progress);
        return ComparedJoins{
            {estimate_recall(a->result.pairs, *truth), estimate_recall(b.pairs, *truth)},
            {mean_distances(a->result.stats), mean_distances(b.stats)},
            disputed_queries(a->result.pairs, b.pairs)};
      },
      [this](ComparedJoins joins) {
        joins_ = std::move(joins);
        emit joins_changed();
      });
}

}  // namespace joinscope
