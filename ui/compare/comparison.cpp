#include "ui/compare/comparison.hpp"

#include <QJsonDocument>
#include <algorithm>
#include <utility>

#include "core/api/join.hpp"
#include "core/support/option_json.hpp"
#include "ui/render/format.hpp"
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
    prepare_job_.cancel();
    failure_.clear();
    outdate_joins();
    outdate_runs();
    follow();
  });
  connect(&state, &AppState::settings_changed, this, &Comparison::follow);
  connect(&state, &AppState::pause_changed, this, &Comparison::runs_changed);
  for (const auto signal : {&AppState::run_changed, &AppState::query_changed}) {
    connect(&state, signal, this, [this] {
      outdate_runs();
      follow();
    });
  }
  connect(&state, &AppState::join_changed, this, [this] {
    if (!state_.join().current()) outdate_joins();
    follow();
  });
  state.add_section(
      this, "compare", [this] { return save(); },
      [this](const Section& section) { restore(section); }, Holds::kWork);
}

void Comparison::set_active(bool active) {
  active_ = active;
  if (!active) head_.set_playing(false);
  follow();
}

void Comparison::set_config(std::size_t side, const Method& config) {
  if (side == 0) return state_.set_config(config);
  chosen_config_ = config;
  failure_.clear();
  follow();
  emit state_.work_changed();
}

void Comparison::set_index_kind(std::size_t side, IndexKind kind) {
  // The other side stays on the graph that it has.
  chosen_kind_ = side == 0 ? other_.index.kind : kind;
  if (side == 0) state_.set_index_kind(kind);
  follow();
  emit state_.work_changed();
}

void Comparison::swap_sides() {
  const JoinSpec first = spec(0);
  const JoinSpec second = spec(1);
  set_config(0, second.config);
  set_config(1, first.config);
  if (first.index.kind == second.index.kind) return;
  set_index_kind(0, second.index.kind);
  set_index_kind(1, first.index.kind);
}

Style Comparison::style(std::size_t side) const {
  const std::string_view method = nearest_preset(spec(side).config).name;
  const bool taken = side == 1 && method == nearest_preset(spec(0).config).name;
  return theme().method_style(taken ? "" : method);
}

QString Comparison::obstacle() const {
  if (!failure_.isEmpty()) return failure_;
  if (!state_.pause_reason().isEmpty() && !state_.run_is_current()) return state_.pause_reason();
  if (!state_.inputs() || prepare_job_.running()) return tr("Building the index…");
  return runs_ ? QString() : tr("Tracing the query…");
}

void Comparison::follow() {
  Method config = chosen_config_.value_or(other_.config);
  // Two equal sides would show nothing.
  if (active_ && !runs_ && !chosen_config_ && !chosen_kind_ && config == state_.config()) {
    config = find_preset(config == Walk() ? "inlj-hybrid" : "inlj").config;
  }
  if (state_.spec().is_nearest() && !chosen_config_ && !chosen_kind_) {
    const Method own = search_width(state_.workload(), state_.config()) > 0
                           ? state_.config()
                           : library_config(state_.workload());
    config = with_width(own, 4 * std::max(search_width(state_.workload(), own),
                                          own.walks() ? state_.spec().asked().k() : 1));
  } else if (state_.project() && refusal(config, state_.workload(), state_.spec().question)) {
    config = library_config(state_.workload());
  }
  JoinSpec other = state_.spec().with(config);
  other.index.kind = chosen_kind_.value_or(other.index.kind);
  const JoinSpec before = std::exchange(other_, other);
  if (other.config != before.config ||
      (other.question != before.question && (other.is_nearest() || before.is_nearest())) ||
      other.index != before.index) {
    prepare_job_.cancel();
    outdate_joins();
    outdate_runs();
  }
  emit configs_changed();
  refresh();
}

Section Comparison::save() const {
  Section section;
  if (chosen_config_)
    section.values["other"] =
        QJsonDocument::fromJson(options_to_json(*chosen_config_).dump().c_str()).object();
  if (chosen_kind_) section.values["index"] = to_qt(name_of(*chosen_kind_));
  return section;
}

void Comparison::restore(const Section& section) {
  chosen_config_.reset();
  chosen_kind_.reset();
  if (const QJsonValue other = section.values["other"]; other.isObject()) {
    const auto config = options_from_json<Method>(
        nlohmann::json::parse(QJsonDocument(other.toObject()).toJson().toStdString()));
    if (!refusal(config)) chosen_config_ = config;
  }
  if (section.values.contains("index"))
    chosen_kind_ = index_kind_named(section.values["index"].toString().toStdString());
  follow();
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
  const auto& project = state_.project();
  if (!active_ || !project || (other_.config.probes() && !other_.is_posed()) ||
      !failure_.isEmpty() || prepare_job_.running())
    return;

  if (!project->prepared(other_)) {
    prepare_job_.start(
        [project, spec = other_](const Progress& progress) { project->prepare(spec, progress); },
        [this] { refresh(); });
    emit runs_changed();
    return;
  }

  if (!current_ && !trace_job_.running() && state_.run_is_current()) trace_other();
  if (!join_started_ && state_.join().current() && state_.join().truth()) join_other();
}

void Comparison::trace_other() {
  trace_job_.start(
      [a = state_.run(), project = *state_.project(), spec = other_](const Progress& progress) {
        const QueryRunPtr b = run_query(project, spec, a->trace().query, progress);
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
      [a = state_.join().run(), truth = state_.join().truth(), project = *state_.project(),
       spec = other_](const Progress& progress) {
        const JoinResult b = join(project, spec, progress);
        return ComparedJoins{
            {estimate_recall(a->result.pairs, *truth), estimate_recall(b.pairs, *truth)},
            {mean_distances(a->result.stats), mean_distances(b.stats)},
            disputed_queries(a->inputs.workload, a->result.pairs, b.pairs)};
      },
      [this](ComparedJoins joins) {
        joins_ = std::move(joins);
        emit joins_changed();
      });
}

}  // namespace joinscope
