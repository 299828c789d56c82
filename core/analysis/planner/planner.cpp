#include "core/analysis/planner/planner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/analysis/planner/graph_trial.hpp"
#include "core/analysis/planner/least_width.hpp"
#include "core/api/rows.hpp"
#include "core/conditions/condition.hpp"
#include "core/graph/builders.hpp"
#include "core/join/check/estimator.hpp"
#include "core/join/exact/exact_plan.hpp"
#include "core/join/join.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/support/random.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/sampling.hpp"
#include "core/vectors/set_change.hpp"

namespace joinscope {
namespace {

/// The least that a query on a graph costs.
constexpr double kLeastWorkPerQuery = 10;
/// Trying graphs may take this many seconds of a core, and this share of the join.
constexpr double kFreeSeconds = 0.06;
constexpr double kPlanningShare = 0.12;
/// Cells are tried where the exact join takes this many seconds of a core and they cost no more
/// than this share of it, and are hoped to leave this share of it.
constexpr double kLongSeconds = 0.3;
constexpr double kCellsShare = 0.25;
constexpr double kHopedShare = 0.1;

/// By what share a query's distance grows from its nearest few rows to ten times as many. It is
/// large for pixels and tiny for text against images, and margins must be in proportion.
double distance_spread(const Workload& workload) {
  const Space data({workload.data});
  const std::vector<NodeId> rows = Random(4).sample(data.size(), 4096);
  std::vector<float> squares(rows.size());
  std::vector<double> spreads;
  for (const RowId query : Random(5).sample(workload.queries->rows(), 31)) {
    data.squared(workload.queries->row(query), rows, squares.data());
    std::ranges::sort(squares);
    const auto at = [&](std::size_t rank) {
      return double{plain_distance(workload.metric, squares[std::min(rank, squares.size() - 1)])};
    };
    if (const double growth = at(40) / at(4); std::isfinite(growth)) spreads.push_back(growth - 1);
  }
  std::ranges::sort(spreads);
  return spreads.empty() ? 0 : std::min(spreads[spreads.size() / 2], 1.0);
}

/// Each rung costs more than the one before, and finds more.
using Ladder = std::vector<Walk>;

/// The ways to make `plain` more thorough: by margins, and by hybrid search for some queries or
/// all.
std::vector<Ladder> ladders_from(const Walk& plain, double spread) {
  std::vector<Ladder> ladders(1);
  Walk config = plain;
  config.bridge = plain.merged;
  if (config.bridge) ladders.back().push_back(config);
  for (const double share : {0.1, 0.2, 0.4, 0.8}) {
    const double margin = std::round(1000 * (1 + share * spread)) / 1000;
    if (margin > std::exchange(config.margin, margin)) ladders.back().push_back(config);
  }
  config = plain;
  config.bridge = true;
  for (const Hybrid hybrid : {Hybrid::kAdaptive, Hybrid::kForce}) {
    config.hybrid = hybrid;
    if (refusal(config)) continue;
    ladders.emplace_back();
    for (const std::size_t beam : {8, 32, 128, 512}) {
      config.hybrid_beam = beam;
      ladders.back().push_back(config);
    }
  }
  return ladders;
}

/// The configurations that one set of indexes serves.
struct Family {
  Walk plain;
  /// Of reading them from the disk, and of scoring and ordering the queries.
  double setup_work = 0;
};

/// Such switches can be tried on the merged graph alone, before anything is set up.
bool needs_no_setup(const Walk& config) {
  return config.merged && !config.crosses() && !config.shares_work() &&
         config.hybrid != Hybrid::kAdaptive;
}

/// Only those whose graphs exist.
std::vector<Family> families_of(const Project& project, const JoinSpec& spec) {
  if (spec.target_recall >= 1 || spec.is_nearest()) return {};
  const Workload workload = project.workload(spec);
  if (workload.data->on_disk() != nullptr || workload.queries->on_disk() != nullptr) return {};
  const auto nodes = static_cast<double>(workload.data->rows() + workload.queries->rows());
  std::vector<Family> families;
  const auto add = [&](const Walk& config, double work_per_node) {
    if (!refusal(config, workload, spec.question))
      families.push_back({config, project.prepared(spec.with(config)) ? 0 : work_per_node * nodes});
  };
  if (project.has_index(spec, IndexRole::kMerged)) add(find_preset("mi").config.walk(), 20);
  if (project.has_cross_edges(spec)) add(find_preset("mi-cross").config.walk(), 20);
  if (!project.has_index(spec, IndexRole::kData)) return families;
  if (project.has_nn_map(spec)) add({.nnmap = true}, 10);
  // In a self-join the others would walk the same graph, from worse seeds.
  if (workload.self_join() && !families.empty()) return families;
  if (project.has_index(spec, IndexRole::kQueries)) add(find_preset("sws").config.walk(), 8);
  add(find_preset("inlj").config.walk(), 1);
  return families;
}

class Planner {
 public:
  Planner(const Project& project, const JoinSpec& spec, const Progress& progress)
      : project_(project),
        spec_(spec),
        workload_(project.workload(spec)),
        target_(spec.target_recall),
        progress_(progress),
        queries_(workload_.asked_rows().size()),
        trials_{
            {.config = Exact{},
             .work = plan_exact_join(workload_, spec.asked(), queries_, progress).expected_work()}},
        best_(trials_.front()) {}

  Plan run(std::span<const Family> families) {
    const double exact = best_.work;
    const double second = work_per_second(*workload_.data);
    const double cells_share = CellJoin::share_of_exact_join(workload_);
    const bool tries_cells = cells_may_pay(workload_.metric, target_, exact / second, cells_share);
    const double hoped = tries_cells ? exact * (cells_share + kHopedShare) : exact;
    budget_ = kFreeSeconds * second + kPlanningShare * hoped;
    for (const Family& family : families) try_family(family, hoped);
    if (tries_cells && best_.work > hoped) try_cells();
    return {best_.config, best_.recall, reason(), trials_, -sorting_seconds_};
  }

 private:
  void try_family(const Family& family, double to_beat) {
    const double least = family.setup_work + kLeastWorkPerQuery * static_cast<double>(queries_);
    if (least >= std::min(to_beat, best_.work)) return;
    if (!needs_no_setup(family.plain) && family.setup_work > budget_ / 2) return;
    if (!sample_) {
      // The exact join takes each pair of one set once, and a sample of it cannot.
      const double each =
          (workload_.self_join() ? 2 : 1) * trials_.front().work / static_cast<double>(queries_);
      sample_.emplace(project_, spec_, each, budget_ / 2, progress_);
      budget_ -= sample_->work();
    }
    if (sample_->checking_work() >= best_.work) return;
    unpaid_setup_ = family.setup_work;
    if (!falls_short(family.plain)) return;
    for (const Ladder& ladder : ladders_from(family.plain, distance_spread(workload_))) {
      for (const Walk& config : ladder) {
        if (refusal(config, workload_, spec_.question) || !falls_short(config)) break;
      }
    }
  }

  /// Tries `config`. Returns whether it is cheaper than the best so far but misses too much, which
  /// is when a more thorough form is worth trying.
  bool falls_short(const Walk& config) {
    const bool bare = needs_no_setup(config);
    if (budget_ <= (bare ? 0 : unpaid_setup_)) return false;
    if (!bare) budget_ -= std::exchange(unpaid_setup_, 0);
    const double share = static_cast<double>(sample_->size()) / static_cast<double>(queries_);
    const JoinInputs inputs =
        bare ? JoinInputs{.workload = workload_,
                          .index = project_.index(spec_, IndexRole::kMerged, progress_)}
             : project_.prepare(spec_.with(config), progress_);
    const std::optional<Trial> trial =
        sample_->run(inputs, config, std::min(best_.work, budget_ / share), progress_);
    if (!trial) return false;
    budget_ -= share * (trial->work - sample_->checking_work());
    trials_.push_back(*trial);
    if (trial->work >= best_.work) return false;
    if (!leaves_margin({trial->recall, trial->assured_recall, 1, true}, target_)) return true;
    best_ = *trial;
    return false;
  }

  void try_cells() {
    const Method config = find_preset("partition").config;
    const JoinInputs inputs = project_.prepare(spec_.with(config), progress_);
    const RecallEstimate& recall = inputs.cells->tuning().recall;
    trials_.push_back({config, recall.value, recall.low, inputs.cells->expected_work()});
    if (trials_.back().work >= best_.work) return;
    best_ = trials_.back();
    sorting_seconds_ = inputs.cells->sorting_seconds();
  }

  [[nodiscard]] std::string reason() const {
    if (!best_.config.exact()) {
      return fmt::format(
          "{}: the cheapest of {} plans tried that reaches recall {} on a sample, at {:.2g}% of "
          "the exact join's work.",
          describe(best_.config), trials_.size(), target_, 100 * best_.work / trials_.front().work);
    }
    std::string why = "it costs less than building and searching an index";
    if (target_ >= 1) {
      why = "nothing else is sure to find every pair";
    } else if (trials_.size() > 1) {
      why = fmt::format("no cheaper plan reached recall {} with a margin on a sample", target_);
    } else if (sample_) {
      why = "so few queries have a match that checking a graph would cost as much";
    }
    return fmt::format("exact: {}. Its recall is 1.", why);
  }

  const Project& project_;
  const JoinSpec& spec_;
  Workload workload_;
  double target_;
  const Progress& progress_;
  std::size_t queries_;
  std::vector<Trial> trials_;
  Trial best_;
  std::optional<GraphTrial> sample_;
  /// What is left for trying graphs.
  double budget_ = 0;
  /// Of the family that is being tried.
  double unpaid_setup_ = 0;
  /// It counts as part of the join.
  double sorting_seconds_ = 0;
};

/// Whoever has an index and asks for the k nearest rows wants to know what to set on it.
std::optional<Plan> plan_on_own_index(const Project& project, const JoinSpec& spec,
                                      const Progress& progress) {
  const Method config = library_config(project.workload(spec));
  if (!spec.is_nearest() || (config.walks() && !project.built_index(spec, IndexRole::kData)))
    return std::nullopt;
  const WidthSearch search(project, spec.with(config), progress);
  const auto least = search.least(spec.target_recall);
  if (!least) return std::nullopt;
  return Plan{
      with_width(config, least->width), least->recall,
      fmt::format("{} {}: the least that reaches recall {} on {} queries.", width_name(config),
                  least->width, spec.target_recall, search.queries().size())};
}

/// The other methods look for near rows, of which a selective condition allows few. The exact join
/// goes through the blocks, and tests a pair before it measures it.
std::optional<Plan> plan_under_condition(const Project& project, const JoinSpec& spec) {
  const auto condition = project.workload(spec).condition;
  const double share = condition ? share_in_blocks(*condition) : 1;
  if (!condition || (share > 0.1 && !spec.is_nearest())) return std::nullopt;
  return Plan{
      .config = Exact(),
      .reason = share < 1
                    ? fmt::format("exact: the condition leaves {:.2g}% of the pairs.", 100 * share)
                    : "exact: the nearest rows that fit a condition may lie anywhere."};
}

/// Few queries into a large graph cost less than many into a small one.
bool swap_pays(const Project& project, const JoinSpec& spec) {
  const Workload workload = project.workload(spec);
  return !spec.is_nearest() && !workload.self_join() &&
         workload.asked_rows().size() > 2 * offered_rows(workload).size() &&
         (project.has_index(spec, IndexRole::kQueries) ||
          project.has_index(spec, IndexRole::kMerged));
}

/// Whether the join on the spec's NN-Map, with all that it lacks, takes less than `limit`.
bool map_costs_less(const Project& project, const JoinSpec& spec, std::span<const RowId> asked,
                    double limit, const Progress& progress) {
  // For one query, in round figures: its place in the schedule, and the search for its witness.
  constexpr double kScheduleWork = 20;
  constexpr double kWitnessWork = 1000;
  const bool has_map = project.has_nn_map(spec);
  const auto queries = static_cast<double>(asked.size());
  double work = queries * (kScheduleWork + (has_map ? 0 : kWitnessWork));
  const auto add_graph = [&](IndexRole role, const VectorSet& set) {
    const IndexBuilder* builder = about(project.index_kind(spec)).builder;
    if (!project.has_index(spec, role))
      work += static_cast<double>(set.rows()) * (builder ? *builder : kNsgBuilder).work_per_node;
  };
  const Workload workload = project.workload(spec);
  add_graph(IndexRole::kData, *workload.data);
  if (!has_map && !workload.self_join()) add_graph(IndexRole::kQueries, *workload.queries);
  if (work > limit) return false;
  // The expansion walks through hidden rows too. Without a map, INLJ shows how far.
  const JoinSpec tried = has_map ? spec : spec.with(find_preset("inlj").config);
  const JoinStats stats = run_join(project.prepare(tried, progress), tried.config, spec.asked(),
                                   {sample_rows(asked, 48, 1)}, progress.silent())
                              .stats;
  return work +
             queries * static_cast<double>(stats.distances) / static_cast<double>(stats.queries) <=
         limit;
}

}  // namespace

Plan plan_join(const Project& project, const JoinSpec& spec, const Progress& progress,
               bool may_swap) {
  if (std::isnan(spec.target_recall) || spec.target_recall < 0 || spec.target_recall > 1)
    throw UsageError("the target recall lies between 0 and 1");
  const Stopwatch clock;
  const double offline_before = project.store()->offline_seconds();
  const bool swapped = may_swap && swap_pays(project, spec);
  const JoinSpec asked = swapped ? spec.swapped() : spec;
  std::optional<Plan> plan = plan_under_condition(project, spec);
  if (!plan) plan = plan_on_own_index(project, spec, progress);
  if (!plan) plan = Planner(project, asked, progress).run(families_of(project, asked));
  plan->swapped = swapped && !plan->config.exact();
  if (plan->swapped) plan->reason += " The smaller set asks, so the sides are swapped.";
  plan->seconds = std::max(
      plan->seconds + clock.seconds() - (project.store()->offline_seconds() - offline_before), 0.0);
  return *plan;
}

bool cells_may_pay(Metric metric, double target_recall, double exact_seconds, double cells_share) {
  return metric->is_true && target_recall < 1 && exact_seconds > kLongSeconds &&
         cells_share <= kCellsShare;
}

Method plan_without_graphs(const Project& project, const JoinSpec& spec, const Progress& progress) {
  return Planner(project, spec, progress).run({}).config;
}

ArtifactKey question_key(const Workload& workload, const JoinSpec& spec) {
  ArtifactKey key{fmt::format("{} {} {}", name_of(workload.metric), describe(spec.asked()),
                              spec.query_filter != nullptr),
                  {workload.queries, workload.data}};
  for (const auto& filter : {spec.query_filter, spec.data_filter}) {
    if (filter) key.sources.emplace_back(filter);
  }
  key.settings += key_of(spec.conditions);
  return key;
}

std::optional<std::string> filter_calls_for_scan(const Project& project, const JoinSpec& spec,
                                                 const Progress& progress) {
  const Workload workload = project.workload(spec);
  // A map whose shape was given is wanted for its own sake, and `auto` has weighed the exact join.
  if (!spec.config.nnmap() || spec.map || spec.automatic || !spec.data_filter || !spec.is_posed() ||
      refusal(spec.config, workload, spec.question))
    return std::nullopt;
  const std::vector<RowId> asked = workload.asked_rows();
  const std::size_t kept = offered_rows(workload).size();
  if (asked.empty() || kept == live_rows(*workload.data)) return std::nullopt;
  const auto exact =
      project.store()->slot<ExactPlan>(question_key(workload, spec), 2)->get(progress, [&] {
        return plan_exact_join(workload, spec.asked(), asked.size(), progress);
      });
  if (map_costs_less(project, spec, asked, exact->expected_work(), progress)) return std::nullopt;
  return fmt::format(
      "the filter keeps {} rows, so the exact join over them costs less than the NN-Map, and runs "
      "in its place",
      kept);
}

std::shared_ptr<const ExactPlan> kept_exact_plan(const Project& project, const JoinSpec& spec) {
  return project.store()->peek<ExactPlan>(question_key(project.workload(spec), spec));
}

}  // namespace joinscope
