#include "core/api/traffic.hpp"

#include <gmock/gmock.h>

#include <map>
#include <numeric>

#include "core/graph/index.hpp"
#include "core/join/join.hpp"
#include "core/support/parallel.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

Rig traffic_rig(bool self_join, IndexKind kind = IndexKind::kNsg) {
  const VectorSetPtr data = clustered(400, 8, 1);
  Rig rig(make_workload(self_join ? nullptr : clustered(60, 8, 2), data), {.kind = kind});
  rig.spec = rig.spec.at(threshold_for(rig.workload(), 4));
  return rig;
}

/// The traffic as each query's own trace has it.
std::vector<std::uint32_t> visits_in_traces(const Rig& rig, const JoinSpec& spec,
                                            std::size_t nodes) {
  std::vector<std::uint32_t> visits(nodes);
  const JoinInputs inputs = rig.project.prepare(spec);
  for (const RowId query : inputs.workload.asked_rows()) {
    for (const TraceEvent& event : trace_query(inputs, spec.config, spec.asked(), query).events) {
      if (event.kind == EventKind::kDistance) ++visits[event.node];
    }
  }
  return visits;
}

void expect_traffic_of_traces(const Rig& rig, const JoinSpec& spec) {
  SCOPED_TRACE(describe(spec.config));
  const Traffic traffic = count_traffic(rig.project, spec);
  const JoinInputs inputs = rig.project.prepare(spec);
  EXPECT_EQ(traffic.visits, visits_in_traces(rig, spec, traffic.visits.size()));
  const std::uint64_t distances = run_join(inputs, spec.config, spec.asked()).stats.distances;
  const std::uint64_t ordering = inputs.tree ? inputs.tree->distances : 0;
  EXPECT_EQ(std::reduce(traffic.visits.begin(), traffic.visits.end(), 0UL), distances);
  EXPECT_EQ(traffic.phases.ordering, ordering);
  EXPECT_EQ(traffic.phases.total(), distances + ordering);
}

TEST(Traffic, IsWhatTheTracesOfAllQueriesAddUpTo) {
  const Rig rig = traffic_rig(false);
  for (const Preset& preset : presets()) {
    if (preset.config.walks()) expect_traffic_of_traces(rig, rig.spec.with(preset.config));
  }
  const Rig layered = traffic_rig(true, IndexKind::kHnsw);
  expect_traffic_of_traces(layered, layered.spec.with(Walk()));
  expect_traffic_of_traces(layered, layered.spec.at(Nearest{5}).with(Walk{.ef = 12}));
}

TEST(Traffic, OfCellsCountsTheQueriesThatProbeEachRow) {
  const Rig rig = traffic_rig(false);
  const JoinSpec spec = rig.spec.with(Cells{.nprobe = 2});
  EXPECT_EQ(count_traffic(rig.project, spec).visits, visits_in_traces(rig, spec, 400));
}

TEST(Traffic, CountsAnEdgeOnceForEachSearchThatTookIt) {
  // A chain from the entry, 0, to the rows that both queries match.
  const VectorSetPtr data = set_of({{0}, {1}, {2}, {3}, {-1}});
  Rig rig(make_workload(set_of({{3.1F}, {2.1F}}), data));
  Catalog catalog = rig.catalog();
  catalog.indexes.push_back(
      imported_index(data, {.edges = Adjacency(EdgeLists{{1, 4}, {2}, {3}, {}, {}}), .entry = 0}));
  rig.spec.index.kind = IndexKind::kImported;
  const Traffic traffic = count_traffic(Project(catalog), rig.spec.at(0.5).with(Walk()));
  std::map<std::pair<RowId, RowId>, std::int64_t> taken;
  for (const EdgeTraffic& edge : traffic.edges) taken[{edge.from.row, edge.to.row}] = edge.count;
  EXPECT_EQ(taken, (decltype(taken){{{0, 1}, 2}, {{1, 2}, 2}, {{2, 3}, 1}}));
  EXPECT_THAT(traffic.visits, testing::ElementsAre(2, 2, 2, 2, 2));
}

TEST(Traffic, TheMergedIndexEmptiesTheRoadsFromTheEntry) {
  const Rig rig = traffic_rig(false);
  const Traffic plain = count_traffic(rig.project, rig.spec.with(Walk()));
  const Traffic merged = count_traffic(rig.project, rig.spec.with(find_preset("mi").config));
  const Busiest change = busiest(merged, &plain, 1000, 100'000);
  EXPECT_EQ(change.edges.front().from, plain.entry);
  EXPECT_LT(change.edges.front().count, 0);
  std::int64_t sum = 0;
  for (const RowTraffic& row : change.rows) sum += row.visits;
  EXPECT_EQ(sum, std::int64_t(merged.phases.total()) - std::int64_t(plain.phases.total()));
  EXPECT_THAT(busiest(plain, &plain, 10, 10).edges, testing::IsEmpty());
}

TEST(Traffic, IsTheSameAtAnyThreadCount) {
  const Rig rig = traffic_rig(true);
  const JoinSpec spec = rig.spec.with(find_preset("sws").config);
  const Traffic parallel = count_traffic(rig.project, spec);
  const ThreadLimit one(1);
  const Traffic serial = count_traffic(rig.project, spec);
  EXPECT_EQ(serial.visits, parallel.visits);
  EXPECT_THAT(busiest(serial, &parallel, 1, 1).edges, testing::IsEmpty());
}

TEST(Savings, AreEachQuerysColdTraceLessItsOwn) {
  const Rig rig = traffic_rig(false);
  const JoinSpec spec = rig.spec.with(find_preset("sws").config);
  const JoinInputs inputs = rig.project.prepare(spec);
  const auto work = run_join(inputs, spec.config, spec.asked()).work;
  const Savings savings = savings_of(rig.project, spec, work);
  for (RowId query = 0; query < work.size(); ++query) {
    const auto cold = trace_query(inputs, spec.config, spec.asked(), query, true).work.distances();
    EXPECT_EQ(savings.by_query[query], std::int64_t(cold) - std::int64_t(work[query].distances()));
  }
  EXPECT_GT(savings.total, 0);
}

TEST(Savings, TheIcicleHasABoxForEachQueryOrElseTheirMean) {
  const auto tree = std::make_shared<const QueryTree>(
      QueryTree{{kNoRow, 0, 0, 1}, Adjacency(EdgeLists{{1, 2}, {3}, {}, {}}), {0, 1, 3, 2}});
  const Savings savings{tree, {0, 10, -4, 6}};
  using testing::FieldsAre;
  EXPECT_THAT(
      icicle_of(savings, 100, 100),
      testing::ElementsAre(FieldsAre(0, 2, 0, 1, 0, 1, 0), FieldsAre(0, 1, 1, 2, 1, 1, 10),
                           FieldsAre(1, 2, 1, 2, 2, 1, -4), FieldsAre(0, 1, 2, 3, 3, 1, 6)));
  EXPECT_THAT(icicle_of(savings, 1, 1), testing::ElementsAre(FieldsAre(0, 2, 0, 3, 0, 4, 3)));
}

}  // namespace
}  // namespace joinscope::test
