#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <optional>
#include <tuple>

#include "core/analysis/planner/least_width.hpp"
#include "core/api/explain.hpp"
#include "core/graph/index.hpp"
#include "core/join/join.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/recall.hpp"

namespace joinscope {
namespace {

/// Settings that each search more, and so cost more, than the one before.
using Ladder = std::vector<Walk>;

Walk with_hybrid(Walk config, bool bridge) {
  config.hybrid = Hybrid::kForce;
  config.bridge = bridge;
  return config;
}

Ladder beam_ladder(Walk config, std::size_t nodes) {
  Ladder ladder;
  // The last rung holds the whole graph, and so finds whatever can be reached.
  for (config.hybrid_beam = 4; config.hybrid_beam < 4 * nodes + 4; config.hybrid_beam *= 4) {
    ladder.push_back(config);
  }
  return ladder;
}

Ladder margin_ladder(Walk config) {
  const double current = config.margin;
  Ladder ladder;
  for (const double margin : {1.01, 1.02, 1.05, 1.1, 1.2, 1.3, 1.5, 2.0}) {
    config.margin = margin;
    if (margin > current) ladder.push_back(config);
  }
  return ladder;
}

Ladder patience_ladder(Walk config) {
  Ladder ladder;
  for (int rung = 0; rung < 5; ++rung) {
    config.convergence *= 2;
    config.greedy_beam = std::max(config.greedy_beam, config.convergence);
    ladder.push_back(config);
  }
  return ladder;
}

Ladder greedy_beam_ladder(Walk config) {
  Ladder ladder;
  while (config.greedy_beam < Walk{}.greedy_beam) {
    config.greedy_beam *= 4;
    ladder.push_back(config);
  }
  return ladder;
}

/// Every change that walks the index of `config`. Bridging comes early, as it bounds the rest.
std::vector<Ladder> fixing_ladders(const Walk& config, std::size_t nodes) {
  Walk bridged = config;
  bridged.bridge = true;
  Walk cold = config;
  cold.sharing = Sharing::kNone;
  Walk from_own_node = config;
  from_own_node.sharing = Sharing::kSelf;
  return {{config},
          beam_ladder(with_hybrid(config, true), nodes),
          beam_ladder(with_hybrid(config, false), nodes),
          {bridged},
          {with_hybrid(config, true)},
          {with_hybrid(config, false)},
          greedy_beam_ladder(config),
          patience_ladder(config),
          margin_ladder(config),
          {cold},
          {from_own_node}};
}

/// `config` on the data's own index or the merged one, without an NN-Map or a query index.
Walk moved_to(Walk config, bool merged) {
  config.nnmap = false;
  config.merged = merged;
  config.sharing = merged ? Sharing::kSelf : Sharing::kNone;
  if (config.hybrid == Hybrid::kAdaptive && !merged) {
    config.hybrid = config.bridge ? Hybrid::kForce : Hybrid::kOff;
  }
  config.bridge = config.bridge && (merged || config.hybrid != Hybrid::kOff);
  return config;
}

std::vector<std::string> changes_between(const Method& before, const Method& after) {
  if (after.exact()) return {"use the exact join"};
  const Walk from = before.as_walk();
  const Walk& to = after.walk();
  std::vector<std::string> changes;
  const auto note = [&](bool changed, std::string words) {
    if (changed) changes.push_back(std::move(words));
  };
  note(from.nnmap && !to.nnmap, "search without the NN-Map");
  note(from.merged != to.merged, to.merged ? "use the merged index" : "use separate indexes");
  note(!from.crosses() && to.crosses(), "add cross edges");
  note(from.merged == to.merged && from.sharing != to.sharing,
       to.sharing == Sharing::kSelf ? "start at the query's own node" : "start at the entry");
  const bool forced = from.hybrid != Hybrid::kForce && to.hybrid == Hybrid::kForce;
  const bool bridged = !from.bridge && to.bridge;
  note(forced, bridged ? "force hybrid search with bridging" : "force hybrid search");
  note(!forced && bridged, "turn on bridging");
  note(from.bridge && !to.bridge, "turn off bridging");
  note(from.hybrid_beam != to.hybrid_beam,
       fmt::format("set the hybrid beam to {}", to.hybrid_beam));
  note(from.greedy_beam != to.greedy_beam,
       fmt::format("set the greedy beam to {}", to.greedy_beam));
  note(from.convergence != to.convergence, fmt::format("raise convergence to {}", to.convergence));
  note(from.margin != to.margin, fmt::format("set the margin to {}", to.margin));
  return changes;
}

/// Runs candidates for one query, and keeps for each missed row the cheapest that finds it.
class FixSearch {
 public:
  FixSearch(const Project& project, const JoinSpec& spec, RowId query, std::span<const RowId> rows,
            const Progress& progress)
      : project_(&project),
        spec_(&spec),
        query_(query),
        rows_(rows),
        progress_(&progress),
        best_(rows.size()),
        open_(rows.size(), true),
        before_(run(spec.config).pairs) {}

  /// Tries each change to `base`, for the rows that have no fix yet.
  void try_changes_to(const Walk& base) {
    if (std::ranges::count(open_, true) == 0) return;
    const Workload workload = project_->workload(*spec_);
    const std::size_t nodes = workload.data->rows() + workload.queries->rows();
    for (const Ladder& ladder : fixing_ladders(base, nodes)) {
      for (const Walk& rung : ladder) {
        if (spec_->config != rung && !refusal(rung, workload, spec_->question) && !try_rung(rung))
          break;
      }
    }
    // Cross edges compete where they are there already, and where no switch helps.
    const auto is_open = [](const std::optional<Fix>& fix) { return !fix; };
    if (base.merged && !base.cross && !workload.self_join() &&
        (project_->has_cross_edges(*spec_) || std::ranges::any_of(best_, is_open))) {
      Walk crossed = base;
      crossed.cross = true;
      if (!refusal(crossed, workload, spec_->question)) try_rung(crossed);
    }
    for (std::size_t i = 0; i < rows_.size(); ++i) open_[i] = !best_[i];
  }

  /// The last resort, for the rows that no walk finds.
  void try_exact_join() {
    if (std::ranges::count(open_, true) > 0 && !spec_->config.exact()) try_rung(Exact{});
  }

  [[nodiscard]] std::vector<Fix> fixes() const {
    std::vector<Fix> all;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (!best_[i]) {
        throw Error(fmt::format("data row {} is not a match of query {}", rows_[i], query_));
      }
      Fix& fix = all.emplace_back(*best_[i]);
      fix.advice =
          fmt::format("{}", fmt::join(changes_between(spec_->config, fix.config), " and "));
      fix.advice[0] = static_cast<char>(std::toupper(fix.advice[0]));
    }
    return all;
  }

 private:
  [[nodiscard]] JoinResult run(const Method& config) const {
    return run_join(project_->prepare(spec_->with(config), *progress_).each_way(), config,
                    spec_->asked(), {.rows = std::vector{query_}}, progress_->silent());
  }

  /// Returns whether a dearer rung could still be the best for some row.
  bool try_rung(const Method& rung) {
    const JoinResult result = run(rung);
    const auto found = result.pairs.of(query_);
    const auto finds = [&](RowId row) {
      return std::ranges::binary_search(found, row, {}, &Match::row);
    };
    const Fix fix{rung, result.work[query_].distances()};
    const bool loses_none = lacking(before_.of(query_), found).empty();
    bool go_on = false;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (!open_[i]) continue;
      if (loses_none && finds(rows_[i]) && (!best_[i] || is_better(fix, *best_[i]))) best_[i] = fix;
      go_on = go_on || !best_[i] || best_[i]->distances > fix.distances;
    }
    return go_on;
  }

  /// At the same cost, the fewer changes the better.
  [[nodiscard]] bool is_better(const Fix& fix, const Fix& other) const {
    const auto rank = [&](const Fix& f) {
      return std::tuple(f.distances, changes_between(spec_->config, f.config).size(),
                        f.config.as_walk().bridge);
    };
    return rank(fix) < rank(other);
  }

  const Project* project_;
  const JoinSpec* spec_;
  RowId query_;
  std::span<const RowId> rows_;
  const Progress* progress_;
  std::vector<std::optional<Fix>> best_;
  /// The rows for which no earlier round of changes found a fix.
  std::vector<bool> open_;
  PairTable before_;
};

/// The least ef or nprobe that returns the row, or a row as near in its place; else the exact join.
Fix widen_for(const Project& project, const JoinSpec& spec, RowId query, RowId row,
              const Progress& progress) {
  const JoinInputs inputs = project.prepare(spec, progress);
  const Workload& workload = inputs.workload;
  const float distance = plain_distance(
      workload.metric, workload.data_space().squared(workload.queries->row(query), row));
  std::uint64_t distances = 0;
  const auto finds = [&](const Method& config) {
    const JoinResult result =
        run_join(project.prepare(spec.with(config), progress).each_way(), config, spec.asked(),
                 {std::vector{query}}, progress.silent());
    const auto found = result.pairs.of(query);
    distances = result.work[query].distances();
    return std::ranges::binary_search(found, row, {}, &Match::row) ||
           (spec.is_nearest() && found.size() == spec.asked().k() &&
            std::ranges::max(found, {}, &Match::distance).distance <= distance);
  };
  // Cells are made anew for each nprobe, so the rank of the row's cell is tried first.
  std::size_t low = search_width(workload, spec.config) + 1;
  if (inputs.cells) {
    const std::vector<CellId> cells = inputs.cells->ranked_cells(workload, query);
    low = std::ranges::find(cells, inputs.cells->cell_of(row)) - cells.begin() + 1;
  }
  const auto width = least_width_that(
      low, std::max(low, inputs.cells ? inputs.cells->cells() : inputs.index->graph.size()),
      [&](std::size_t tried) { return finds(with_width(spec.config, tried)); });
  const Method config = width ? with_width(spec.config, *width) : Method(Exact{});
  if (!finds(config))
    throw Error(fmt::format("data row {} is not a match of query {}", row, query));
  return {config, distances,
          width ? fmt::format("Set {} to {}", width_name(config), *width) : "Use the exact join"};
}

}  // namespace

std::vector<Fix> find_fixes(const Project& project, const JoinSpec& spec, RowId query,
                            std::span<const RowId> rows, const Progress& progress) {
  if (rows.empty()) return {};
  if (spec.is_nearest() || spec.config.probes()) {
    std::vector<Fix> fixes;
    fixes.reserve(rows.size());
    for (const RowId row : rows) fixes.push_back(widen_for(project, spec, query, row, progress));
    return fixes;
  }
  const Walk config = spec.config.as_walk();
  FixSearch search(project, spec, query, rows, progress);
  search.try_changes_to(config);
  if (config.nnmap) search.try_changes_to(moved_to(config, false));
  // Whoever brings a graph wants that one mended, and not another built in its place.
  if (project.index_kind(spec) != IndexKind::kImported || config.merged ||
      spec.sides.queries == spec.sides.data) {
    search.try_changes_to(moved_to(config, !config.merged));
  }
  search.try_exact_join();
  return search.fixes();
}

}  // namespace joinscope
