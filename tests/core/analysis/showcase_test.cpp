#include <gtest/gtest.h>

#include "core/api/explain.hpp"
#include "core/api/join.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/rig.hpp"

namespace joinscope::test {
namespace {

TEST(Showcase, OfARunThatLosesMostPairsIsAQueryThatLosesMost) {
  Rig rig(make_workload(clustered(200, 16, 3, 6), clustered(600, 16, 1)));
  rig.spec = rig.spec.with(find_method("mi").config).at(threshold_for(rig.workload(), 8));
  const PairTable truth = exact_join(rig.workload(), *rig.spec.threshold).pairs;
  ASSERT_LT(measure_recall(join(rig.project, rig.spec).pairs, truth).value(), 0.5);
  const QueryRunPtr run = run_query(rig.project, rig.spec, showcase_query(rig.project, rig.spec));
  EXPECT_LT(run->found(), run->missed.size());
}

}  // namespace

}  // namespace joinscope::test
