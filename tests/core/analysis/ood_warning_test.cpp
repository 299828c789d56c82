#include <gmock/gmock.h>

#include "core/analysis/planner/planner.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

TEST(OodWarning, SaysAHundredPercentOnlyOfAllQueries) {
  const auto scores = std::make_shared<OodScores>(250, OodScore{4, 1});
  JoinInputs inputs{make_workload(test::clustered(250, 4, 1), test::clustered(10, 4, 2))};
  inputs.ood = scores;
  EXPECT_THAT(ood_warning(inputs, {}), testing::Optional(testing::StartsWith("100% of")));
  scores->front() = {1, 1};
  EXPECT_THAT(ood_warning(inputs, {}), testing::Optional(testing::StartsWith("99.6% of")));
}

}  // namespace
}  // namespace joinscope
