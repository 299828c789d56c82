#include "ui/compare/comparison.hpp"

#include <QJsonDocument>
#include <algorithm>
#include <utility>

#include "core/support/option_json.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

ComparedRuns compare_runs(const QueryRunPtr& a, const Project& project, const JoinSpec& spec,
                          const VisitLogPtr& log, const Progress& progress) {
  ComparedRuns sides;
  if (log) sides.brought = replay_log(*log, *a, progress);
  const QueryRunPtr b =
      log ? sides.brought->run : run_query(project, spec, a->trace().query, progress);
  auto layouts = paired_layouts({&a->inputs, &b->inputs}, {&a->trace(), &b->trace()}, progress);
  // Why another engine missed a row is not ours to say.
  const std::array misses{explain(*a, progress), log ? std::vector<Miss>() : explain(*b, progress)};
  auto trees = paired_trees({a.get(), b.get()}, {misses[0], misses[1]});
  if (log && sides.brought->parting) trees[1].beam_edge.reset();
  sides[0].run = a;
  sides[1].run = b;
  for (std::size_t place = 0; place < sides.size(); ++place) {
    ComparedRun& side = sides.at(place);
    side.own = steps_only_in(side.run->trace(), sides.at(1 - place).run->trace());
    side.layout = std::make_shared<const CentredLayout>(std::move(layouts.at(place)));
    side.tree = std::make_shared<const SearchTree>(std::move(trees.at(place)));
    if (!misses.at(place).empty())
      side.miss = std::ranges::min(misses.at(place), {}, &Miss::distance);
  }
  return sides;
}

ComparedJoins compare_joins(const JoinRunPtr& a, const std::shared_ptr<const QueryRecalls>& recalls,
                            const Project& project, const JoinSpec& spec,
                            const Progress& progress) {
  const Outcome b = run(Document{project, spec}, task::Join{.hold = true}, nullptr, {}, progress);
  const auto mean = [](const JoinStats& stats, const JoinInputs& inputs) {
    return static_cast<double>(stats.distances + (inputs.tree ? inputs.tree->distances : 0)) /
           static_cast<double>(std::max<std::size_t>(stats.queries, 1));
  };
  return {{recalls->recall, recall_of_queries(b, progress).recall},
          {mean(a->result.stats, a->inputs),
           mean(b.stats, project.prepare(spec.with(b.method), progress))},
          disputed_queries(a->inputs.workload, a->result.pairs, b.result->pairs)};
}

}  // namespace

Comparison::Comparison(AppState& state)
    : state_(state),
      built_(state.jobs(), tr("Building the index for B"), [this] { follow(); }),
      runs_(
          state.jobs(), tr("Tracing the query under B"), [this] { follow(); },
          JobKind::kForeground),
      joins_(state.jobs(), tr("Joining under B"), [this] { follow(); }) {
  built_.show_errors_here();
  runs_.show_errors_here();
  connect(&state, &AppState::project_changed, this, [this](bool fresh) {
    if (fresh) log_.reset();
    built_.clear();
    runs_.clear();
    follow();
  });
  state.follow(this, &Comparison::follow,
               {&AppState::settings_changed, &AppState::pause_changed, &AppState::inputs_changed,
                &AppState::run_changed, &AppState::join_changed});
  const auto save = [this] {
    Section section;
    if (chosen_config_)
      section.values["other"] =
          QJsonDocument::fromJson(options_to_json(*chosen_config_).dump().c_str()).object();
    if (chosen_kind_) section.values["index"] = to_qt(name_of(*chosen_kind_));
    return section;
  };
  state.add_section(this, "compare", save, std::bind_front(&Comparison::restore, this),
                    Holds::kWork);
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

void Comparison::set_active(bool active) {
  active_ = active;
  if (!active) head_.set_playing(false);
  follow();
}

void Comparison::set_config(std::size_t side, const Method& config) {
  if (side == 0) return state_.set_config(config);
  chosen_config_ = config;
  built_.retry();
  runs_.retry();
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

void Comparison::set_log(VisitLogPtr log) {
  log_ = std::move(log);
  runs_.clear();
  follow();
}

void Comparison::swap_sides() {
  if (log_) return state_.notify(tr("A brought trace is always side B."));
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
  if (const QString error = built_.error() + runs_.error(); !error.isEmpty())
    return log_ ? error : tr("%1\nChoose B's method to try again.").arg(error);
  if (!state_.pause_reason().isEmpty() && !state_.run_is_current()) return state_.pause_reason();
  if (!state_.inputs() || built_.running()) return tr("Building the index…");
  return runs() ? QString() : tr("Tracing the query…");
}

Method Comparison::other_config() const {
  const Workload& workload = state_.workload();
  const bool chosen = chosen_config_ || chosen_kind_;
  if (!chosen && state_.spec().is_nearest()) {
    const Method own =
        search_width(workload, state_.config()) > 0 ? state_.config() : usable_config(workload);
    return with_width(
        own, 4 * std::max(search_width(workload, own), own.walks() ? state_.question().k() : 1));
  }
  Method config = chosen_config_.value_or(other_.config);
  // Two equal sides would show nothing.
  if (!chosen && active_ && !runs() && config == state_.config())
    config = find_preset(config == Walk() ? "inlj-hybrid" : "inlj").config;
  const bool refused = state_.project() && refusal(config, workload, state_.spec().question);
  if (!refused) return config;
  // Rows on disk have no graph, and a single probe shows what the tuned reach is for.
  const bool has_only_cells = refusal(Walk(), workload, std::nullopt) && workload.metric->is_true;
  return has_only_cells ? Cells{.nprobe = 1} : usable_config(workload);
}

bool Comparison::other_is_built() {
  // The build goes on when only the question changes, unless it is of cells.
  const JoinSpec key = other_.config.probes() ? other_ : other_.at({});
  built_.peek(key);
  if (!active_ || !state_.project() || (other_.config.probes() && !other_.is_posed())) return false;
  return state_.project()->prepared(other_) ||
         built_.get(key, std::bind_front(&Project::prepare, *state_.project(), other_));
}

void Comparison::follow() {
  other_ = state_.spec().with(other_config());
  other_.index.kind = chosen_kind_.value_or(other_.index.kind);
  if (log_) other_ = state_.spec();
  emit configs_changed();

  const bool built = other_is_built();
  const Project project = state_.key().first;
  const QueryRunPtr traced = state_.run_is_current() ? state_.run() : nullptr;
  runs_.get_if(built && traced, std::tuple(traced, other_, log_),
               std::bind_front(compare_runs, traced, project, other_, log_));
  const JoinRunPtr joined = state_.join().current_run();
  const auto recalls = state_.join().recalls();
  joins_.get_if(built && joined && recalls && !log_, std::tuple(joined, other_, log_),
                std::bind_front(compare_joins, joined, recalls, project, other_));

  const auto before = std::exchange(told_runs_, {runs(), current(), obstacle()});
  if (before != told_runs_) emit runs_changed();
  if (std::get<0>(before) != runs()) {
    const auto steps = [](const ComparedRun& side) { return side.run->trace().events.size(); };
    head_.set_run(runs() ? std::ranges::max_element(*runs(), {}, steps)->run : nullptr);
    if (runs() && runs()->brought && runs()->brought->parting)
      head_.go_to(*runs()->brought->parting);
  }
  if (std::exchange(told_joins_, joins()) != joins()) emit joins_changed();
}

}  // namespace joinscope
