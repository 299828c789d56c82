#include "core/analysis/planner/planner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/analysis/planner/recall_trial.hpp"
#include "core/graph/builders.hpp"
#include "core/join/exact/exact_plan.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

/// The least that a query on a graph costs.
constexpr double kLeastWorkPerQuery = 10;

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
using Ladder = std::vector<JoinConfig>;

/// The ways to make `plain` more thorough: by margins, and by hybrid search for some queries or
/// all.
std::vector<Ladder> ladders_from(const JoinConfig& plain, double spread) {
  std::vector<Ladder> ladders(1);
  JoinConfig config = plain;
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
  JoinConfig plain;
  /// 0 if they all exist.
  double build_work = 0;
};

/// Those that exist come first.
std::vector<Family> families_of(const Project& project, const JoinSpec& spec) {
  const Workload workload = project.workload(spec);
  const IndexBuilder* builder = about(project.index_kind(spec)).builder;
  const auto build_work = [&](IndexRole role, std::size_t nodes) {
    return builder == nullptr || project.has_index(spec, role)
               ? 0
               : builder->work_per_node * static_cast<double>(nodes);
  };
  const std::size_t data = workload.data->rows();
  std::vector<Family> families;
  // Someone who brings an index wants the join on that graph, not on one of ours.
  if (workload.self_join() || builder != nullptr) {
    const std::size_t nodes = data + (workload.self_join() ? 0 : workload.queries->rows());
    families.push_back({find_method("mi").config, build_work(IndexRole::kMerged, nodes)});
  }
  if (project.has_index(spec, IndexRole::kData)) {
    if (project.has_nn_map(spec)) families.push_back({{.nnmap = true}});
    if (project.has_index(spec, IndexRole::kQueries))
      families.push_back({find_method("sws").config});
  }
  families.push_back({find_method("inlj").config, build_work(IndexRole::kData, data)});
  std::ranges::stable_partition(families, [](const Family& f) { return f.build_work == 0; });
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
        trials_{{.config = {.exact = true},
                 .work = plan_exact_join(workload_, spec.threshold.value(), queries_, progress)
                             .expected_work()}},
        best_(trials_.front()) {}

  Plan run() {
    for (const Family& family : families_of(project_, spec_)) {
      const double least = family.build_work + kLeastWorkPerQuery * static_cast<double>(queries_);
      if (target_ < 1 && least < best_.work) try_family(family);
    }
    return {best_.config, best_.recall, reason(), trials_};
  }

 private:
  void try_family(const Family& family) {
    if (!sample_) {
      sample_.emplace(project_, spec_, trials_.front().work, progress_);
      spread_ = distance_spread(workload_);
    }
    // Without enough pairs in the sample no graph could be trusted, so none is worth building.
    if (!sample_->can_assure(target_)) return;
    if (!falls_short(family.plain)) return;
    for (const Ladder& ladder : ladders_from(family.plain, spread_)) {
      for (const JoinConfig& config : ladder) {
        if (!falls_short(config)) break;
      }
    }
  }

  /// Tries `config`. Returns whether it is cheaper than the best so far but misses too much, which
  /// is when a more thorough form is worth trying.
  bool falls_short(const JoinConfig& config) {
    const JoinInputs inputs = project_.prepare(spec_.with(config), progress_);
    const std::optional<Trial> trial = sample_->run(inputs, config, best_.work, progress_);
    if (!trial) return false;
    trials_.push_back(*trial);
    if (trial->work >= best_.work) return false;
    if (trial->assured_recall < target_) return true;
    best_ = *trial;
    return false;
  }

  [[nodiscard]] std::string reason() const {
    if (!best_.config.exact) {
      return fmt::format(
          "{}: the cheapest of {} plans tried that reaches recall {} with a margin. Estimated "
          "recall {:.4f} from {} of {} queries, at {:.2g}% of the exact join's work.",
          describe(best_.config), trials_.size(), target_, best_.recall, sample_->size(), queries_,
          100 * best_.work / trials_.front().work);
    }
    std::string why = "it costs less than building and searching an index";
    if (target_ >= 1) {
      why = "nothing else is sure to find every pair";
    } else if (sample_ && !sample_->can_assure(target_)) {
      why = "a sample holds too few pairs to vouch for any other plan";
    } else if (sample_) {
      why = fmt::format("no cheaper plan reached recall {} with a margin on {} of {} queries",
                        target_, sample_->size(), queries_);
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
  std::optional<RecallTrial> sample_;
  double spread_ = 0;
};

}  // namespace

Plan plan_join(const Project& project, const JoinSpec& spec, const Progress& progress) {
  if (std::isnan(spec.target_recall) || spec.target_recall < 0 || spec.target_recall > 1)
    throw UsageError("the target recall lies between 0 and 1");
  const Stopwatch clock;
  const double offline_before = project.store()->offline_seconds();
  Plan plan = Planner(project, spec, progress).run();
  plan.seconds = clock.seconds() - (project.store()->offline_seconds() - offline_before);
  return plan;
}

}  // namespace joinscope
