#include "core/api/indexes.hpp"

#include <gmock/gmock.h>

#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

using testing::ElementsAre;

TEST(GraphHealth, FindsEachKindOfWeakSpot) {
  const Workload workload =
      make_workload(test::set_of({{0.5F}, {1.5F}}), test::set_of({{0}, {1}, {2}, {3}}));
  // Nodes 4 and 5 are the queries. Node 2 is reached only from 3, to which nothing leads.
  const IndexPtr index =
      test::index_of({workload.data, workload.queries}, {{1, 4}, {}, {}, {2, 3}, {5}, {1}}, 0);
  const GraphHealth health = check_health(workload, *index);
  EXPECT_EQ(health.mean_degree(), 1);
  EXPECT_THAT(health.degree_histogram, ElementsAre(2, 2, 2));
  EXPECT_THAT(health.unreachable, ElementsAre(2, 3));
  EXPECT_THAT(health.without_incoming, ElementsAre(3));
  EXPECT_THAT(health.without_data_neighbour, ElementsAre(0));
  EXPECT_THAT(nodes_of_degree(index->graph, 2), ElementsAre(0, 3));
}

TEST(GraphHealth, PassesOverDeletedRows) {
  const VectorSetPtr data =
      share(test::set_of({{0}, {1}, {2}})->with_deleted({false, true, false}));
  const Workload workload = make_workload(nullptr, data);
  const GraphHealth health =
      check_health(workload, *test::index_of({workload.data}, {{}, {}, {}}, 0));
  EXPECT_THAT(health.unreachable, ElementsAre(2));
}

}  // namespace
}  // namespace joinscope
