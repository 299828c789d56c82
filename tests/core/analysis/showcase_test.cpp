#include <gtest/gtest.h>

#include "core/api/explain.hpp"
#include "core/api/project.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/rig.hpp"

namespace joinscope::test {
namespace {

TEST(Showcase, OfARunThatLosesMostPairsIsAQueryThatLosesMost) {
  // A dozen rows in a chain from the entry, and forty far off to which no edge leads.
  std::vector<std::vector<float>> rows(52);
  EdgeLists edges(rows.size());
  for (NodeId row = 0; row < rows.size(); ++row) {
    rows[row] = {(row < 12 ? 0.0F : 100.0F) + 0.01F * static_cast<float>(row)};
    if (row < 11) edges[row] = {row + 1};
  }
  Rig rig(make_workload(set_of({{0.05F}, {100.2F}, {100.3F}}), set_of(rows)));
  Catalog catalog = rig.catalog();
  catalog.indexes = {imported_index(rig.workload().data, Graph{Adjacency(edges), 0})};
  rig.project = Project(catalog);
  rig.spec = rig.spec.with(find_preset("inlj").config).at(1.0);
  rig.spec.index.kind = IndexKind::kImported;
  ASSERT_EQ(run_query(rig.project, rig.spec, 0)->found(), 12);
  EXPECT_EQ(run_query(rig.project, rig.spec, showcase_query(rig.project, rig.spec))->missed.size(),
            40);
}

}  // namespace

}  // namespace joinscope::test
