// The figures of docs/sets.md. Usage: sets_bench PART SAMPLE THRESHOLD...

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <numeric>

#include "core/api/document.hpp"
#include "core/api/nn_maps.hpp"
#include "core/api/project.hpp"
#include "core/api/rows.hpp"
#include "core/api/run.hpp"
#include "core/graph/update.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/recall.hpp"
#include "core/nnmap/build.hpp"
#include "core/nnmap/owner_lists.hpp"
#include "core/nnmap/upkeep.hpp"
#include "core/project/edits.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/support/stopwatch.hpp"
#include "tests/support/plain_join.hpp"
#include "tests/support/rig.hpp"

namespace joinscope {
namespace {

using Thresholds = std::span<const double>;

JoinResult run_method(const test::Rig& project, std::string_view method, double threshold) {
  const Method config = find_preset(method).config;
  return run_join(project.prepare(config), config, threshold);
}

void print_joins(std::string_view title, const test::Rig& project, std::string_view method,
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

void bench_maps(const test::Rig& opened, Thresholds thresholds) {
  test::Rig project = opened;
  print_joins("sws", project, "sws", thresholds);
  for (const NnMapOptions& options :
       std::vector<NnMapOptions>{{}, {.width = 8}, {.coverage = 0.25}, {.exact = true}}) {
    const double seconds = project.apply(edit::BuildNnMap{project.spec.sides, options}).seconds;
    fmt::print("top {}, coverage {}, exact {}: {:.2f} s, {} bytes\n", options.width,
               options.coverage, options.exact, seconds,
               project.catalog().map_of(project.spec.sides)->bytes());
    print_joins("  nnmap", project, "nnmap", thresholds);
    const NnMapStatistics statistics(project.workload(), project.project.nn_map(project.spec));
    fmt::print("{:<28}", "  estimated pairs");
    for (const double at : thresholds) fmt::print("  {:<16.0f}", statistics.at(at).pairs());
    fmt::print("\n");
  }
}

/// Starts from four fifths of each side, inserts the rest in four batches, and deletes a twentieth
/// after each.
test::Rig churned(const Workload& whole, IndexKind kind) {
  const std::array sides{whole.data, whole.queries};
  const auto twentieths = [&](SetId side, std::size_t from, std::size_t to) {
    std::vector<RowId> rows(sides[side]->rows() * (to - from) / 20);
    std::iota(rows.begin(), rows.end(), sides[side]->rows() * from / 20);
    return sides[side]->select(rows);
  };
  test::Rig rig(make_workload(share(twentieths(1, 0, 16)), share(twentieths(0, 0, 16))),
                {.kind = kind});
  const Stopwatch clock;
  rig.apply(edit::UniteSets());
  rig.apply(edit::BuildNnMap{rig.spec.sides});
  fmt::print("{}: three indexes and a map take {:.2f} s to build\n", name_of(kind),
             clock.seconds());
  for (std::size_t batch = 16; batch < 20; ++batch) {
    for (SetId side = 0; side < 2; ++side) {
      const EditReport in =
          rig.apply(edit::InsertRows{side, share(twentieths(side, batch, batch + 1))});
      const VectorSetPtr set = rig.catalog().sets[side].set;
      const RowMask gone = rows_as_mask(*set, Random(batch).sample(set->rows(), in.added));
      const EditReport out = rig.apply(edit::DeleteRows{side, gone});
      if (batch != 19) continue;
      fmt::print("  {}: +{} rows {:.3f} s, -{} rows {:.3f} s\n", rig.catalog().sets[side].name,
                 in.added, in.seconds, out.deleted, out.seconds);
    }
  }
  return rig;
}

void bench_updates(const test::Rig& project, Thresholds thresholds) {
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    const test::Rig updated = churned(project.workload(), kind);
    const Catalog& catalog = updated.catalog();
    const auto survivors = [&](SetId set) {
      return share(catalog.sets[set].set->select(catalog.workload({set, set}).asked_rows()));
    };
    test::Rig rebuilt(make_workload(survivors(1), survivors(0)), updated.spec.index,
                      project.project.store()->disk());
    for (const std::string method : {"inlj", "mi-adapt", "nnmap"}) {
      print_joins("  updated " + method, updated, method, thresholds);
      print_joins("  rebuilt " + method, rebuilt, method, thresholds);
    }
  }
}

/// Upkeep alone, of one inserted or deleted data row, as both sides grow.
void bench_upkeep(const test::Rig& /*project*/, Thresholds sizes) {
  const ThreadLimit one(1);
  const auto uniform = [](std::size_t rows, std::uint64_t seed) {
    Random random(seed);
    Buffer<float> values(8 * rows);
    for (float& value : values) value = static_cast<float>(random.uniform());
    return share(VectorSet(8, std::move(values)));
  };
  for (const double size : sizes) {
    const auto rows = static_cast<std::size_t>(size);
    Workload sides = make_workload(uniform(rows, 1), uniform(rows, 2));
    Index index = build_index(Space({sides.data}), {});
    StoredNnMap map{{}, empty_witnesses(rows, 1, false)};
    find_witnesses(sides, index, sides.asked_rows(), nullptr, map.witnesses);
    OwnerLists owners;
    NnMapUpkeep upkeep;
    fmt::print("{} queries, ms for the NN-Map (and the graph):", rows);
    for (RowId step = 0; step < 6; ++step) {
      const RowMask lost = rows_as_mask(*sides.data, {&map.witnesses.entries[step].row, 1});
      const SetChange change{
          sides.data, share(step % 2 == 0 ? with_rows_appended(*sides.data, *uniform(1, 9 + step))
                                          : with_rows_deleted(*sides.data, lost))};
      sides.data = change.after;
      const Stopwatch graph;
      index = update_index(index, change);
      const double graph_seconds = graph.seconds();
      const Stopwatch clock;
      map = update_map(map, owners, change, sides, index, upkeep);
      fmt::print(" {}1 {:.2f} ({:.0f})", "+-"[step % 2], 1e3 * clock.seconds(),
                 1e3 * graph_seconds);
    }
    fmt::print("\n");
  }
}

/// `nnmap` under a filter, with its graphs built, over the exact join's time.
void bench_filters(const test::Rig& opened, Thresholds thresholds) {
  test::Rig project = opened;
  const VectorSetPtr data = project.workload().data;
  for (const IndexRole role : {IndexRole::kData, IndexRole::kQueries}) project.index(role);
  for (const bool stored : {false, true}) {
    if (stored) project.apply(edit::BuildNnMap{project.spec.sides});
    for (const double threshold : thresholds) {
      fmt::print("{} NN-Map, {}:", stored ? "a stored" : "no", threshold);
      for (const std::size_t permille : {1, 10, 100, 500, 900}) {
        double exact = HUGE_VAL;
        double asked_for = HUGE_VAL;
        bool replaced = false;
        // The fastest of three, each under another filter so that nothing is kept.
        for (const std::uint64_t seed : {1, 2, 3}) {
          Document asked{project.project,
                         project.spec.with(find_preset("nnmap").config).at(threshold)};
          asked.spec.data_filter = std::make_shared<const RowMask>(rows_as_mask(
              *data, Random(seed).sample(data->rows(), data->rows() * permille / 1000)));
          exact = std::min(exact, exact_join(asked.workload(), threshold).stats.seconds);
          const Stopwatch clock;
          const Outcome planned = run(asked, task::Plan());
          replaced = planned.plan.has_value();
          join(asked.project, planned.document.spec);
          asked_for = std::min(asked_for, clock.seconds());
        }
        fmt::print("  {}/1000 {} {:.2f} of {:.2f} s", permille, replaced ? "exact" : "nnmap",
                   asked_for / exact, exact);
      }
      fmt::print("\n");
    }
  }
}

void bench_directions(const test::Rig& project, Thresholds thresholds) {
  const test::Rig swapped = project.between(project.spec.sides.swapped());
  for (const auto& [asked, other] : {std::pair(project, swapped), std::pair(swapped, project)}) {
    const NnMapStatistics statistics(asked.workload(), asked.project.nn_map(asked.spec));
    const DirectionModel model = model_directions(asked.project, asked.spec);
    fmt::print("with a map of {} queries\n", statistics.queries());
    for (const double threshold : thresholds) {
      const DirectionCosts costs = model.costs(statistics.at(threshold));
      const JoinStats here = run_method(asked, "nnmap", threshold).stats;
      const JoinStats there = run_method(other, "sws", threshold).stats;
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
  const std::map<std::string, void (*)(const test::Rig&, Thresholds)> parts{
      {"maps", bench_maps},
      {"updates", bench_updates},
      {"directions", bench_directions},
      {"upkeep", bench_upkeep},
      {"filters", bench_filters}};
  if (count < 4 || !parts.contains(words[1])) {
    throw UsageError(
        "usage: sets_bench maps|updates|directions|filters SAMPLE THRESHOLD..., or upkeep SAMPLE "
        "ROWS...");
  }
  std::vector<double> thresholds;
  for (int i = 3; i < count; ++i) thresholds.push_back(std::stod(words[i]));
  parts.at(words[1])(test::Rig(open_project({.sample = words[2]})), thresholds);
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 1;
}
