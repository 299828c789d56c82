// The figures of docs/sets.md. Usage: sets_bench PART SAMPLE THRESHOLD...

#include <fmt/format.h>

#include <map>
#include <numeric>

#include "core/join/exact/exact.hpp"
#include "core/join/exact/recall.hpp"
#include "core/nnmap/direction.hpp"
#include "core/project/collection_maps.hpp"
#include "core/project/collection_updates.hpp"
#include "core/project/open.hpp"
#include "core/support/random.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/row_filter.hpp"

namespace joinscope {
namespace {

using Thresholds = std::span<const double>;

JoinResult run_method(Project& project, std::string_view method, double threshold) {
  const JoinConfig config = find_method(method).config;
  return run_join(project.prepare(config), config, threshold);
}

void print_joins(std::string_view title, Project& project, std::string_view method,
                 Thresholds thresholds) {
  fmt::print("{:<28}", title);
  for (const double threshold : thresholds) {
    const JoinResult result = run_method(project, method, threshold);
    const JoinResult truth = exact_join(project.workload(), threshold);
    fmt::print(
        "  {:.4f} / {:<7.1f}", measure_recall(result.pairs, truth.pairs).value(),
        static_cast<double>(result.stats.distances) / static_cast<double>(result.stats.queries));
  }
  fmt::print("\n");
}

void bench_maps(const ProjectPtr& project, Thresholds thresholds) {
  print_joins("sws", *project, "sws", thresholds);
  for (const MapOptions& options :
       std::vector<MapOptions>{{}, {.width = 8}, {.coverage = 0.25}, {.exact = true}}) {
    const Stopwatch clock;
    const StoredMap map = build_map(*project, options);
    fmt::print("top {}, coverage {}, exact {}: {:.2f} s, {} bytes\n", options.width,
               options.coverage, options.exact, clock.seconds(), map.bytes());
    adopt_map(*project, map);
    print_joins("  nnmap", *project, "nnmap", thresholds);
    const MapStatistics statistics(project->workload(), project->built_witnesses());
    fmt::print("{:<28}", "  estimated pairs");
    for (const double at : thresholds) fmt::print("  {:<16.0f}", statistics.at(at).pairs());
    fmt::print("\n");
  }
}

/// Starts from four fifths of each side, inserts the rest in four batches, and deletes a twentieth
/// after each.
Collection churned(const Workload& whole, IndexKind kind) {
  const std::array sides{whole.queries, whole.data};
  const auto twentieths = [&](SetId side, std::size_t from, std::size_t to) {
    std::vector<RowId> rows(sides[side]->rows() * (to - from) / 20);
    std::iota(rows.begin(), rows.end(), sides[side]->rows() * from / 20);
    return sides[side]->select(rows);
  };
  Collection collection{
      .options = {.kind = kind},
      .sets = {{"queries", share(twentieths(0, 0, 16))}, {"data", share(twentieths(1, 0, 16))}}};
  Stopwatch clock;
  unite_sets(collection, true);
  store_map(collection, {0, 1}, {});
  fmt::print("{}: three indexes and a map take {:.2f} s to build\n", name_of(kind),
             clock.seconds());
  for (std::size_t batch = 16; batch < 20; ++batch) {
    for (SetId side = 0; side < 2; ++side) {
      const UpdateReport in = insert_rows(collection, side, twentieths(side, batch, batch + 1));
      const VectorSetPtr set = collection.sets[side].set;
      const RowMask gone = rows_as_mask(*set, Random(batch).sample(set->rows(), in.added));
      const UpdateReport out = delete_rows(collection, side, gone);
      if (batch != 19) continue;
      fmt::print("  {}: +{} rows {:.3f} s, -{} rows {:.3f} s\n", collection.sets[side].name,
                 in.added, in.seconds, out.deleted, out.seconds);
    }
  }
  return collection;
}

void bench_updates(const ProjectPtr& project, Thresholds thresholds) {
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    const Collection collection = churned(project->workload(), kind);
    const auto survivors = [&](SetId set) {
      return share(collection.sets[set].set->select(collection.workload({set, set}).asked_rows()));
    };
    Project rebuilt(make_workload(survivors(0), survivors(1)), collection.options,
                    project->cache());
    const ProjectPtr updated = open_pair(collection, {0, 1});
    for (const std::string method : {"inlj", "mi-adapt", "nnmap"}) {
      print_joins("  updated " + method, *updated, method, thresholds);
      print_joins("  rebuilt " + method, rebuilt, method, thresholds);
    }
  }
}

void bench_directions(const ProjectPtr& project, Thresholds thresholds) {
  const ProjectPtr swapped =
      project->with(with_sides_swapped(project->workload()), project->options());
  for (const auto& [asked, other] : {std::pair(project, swapped), std::pair(swapped, project)}) {
    const MapStatistics statistics(asked->workload(), asked->witnesses());
    const DirectionModel model = model_directions(*asked);
    fmt::print("with a map of {} queries\n", statistics.queries());
    for (const double threshold : thresholds) {
      const DirectionCosts costs = model.costs(statistics.at(threshold));
      const JoinStats here = run_method(*asked, "nnmap", threshold).stats;
      const JoinStats there = run_method(*other, "sws", threshold).stats;
      fmt::print("  {}: modelled {:.3g} / {:.3g}, counted {:.3g} / {:.3g}, {:.3f} / {:.3f} s\n",
                 threshold, costs.as_asked, costs.swapped, static_cast<double>(here.distances),
                 static_cast<double>(there.distances), here.seconds, there.seconds);
    }
  }
}

}  // namespace
}  // namespace joinscope

int main(int count, char** words) try {
  using namespace joinscope;
  const std::map<std::string, void (*)(const ProjectPtr&, Thresholds)> parts{
      {"maps", bench_maps}, {"updates", bench_updates}, {"directions", bench_directions}};
  if (count < 4 || !parts.contains(words[1])) {
    throw UsageError("usage: sets_bench maps|updates|directions SAMPLE THRESHOLD...");
  }
  std::vector<double> thresholds;
  for (int i = 3; i < count; ++i) thresholds.push_back(std::stod(words[i]));
  parts.at(words[1])(open_project({.sample = words[2]}).project, thresholds);
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 1;
}
