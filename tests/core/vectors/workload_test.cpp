#include <cmath>

#include "core/vectors/workload.hpp"

#include <gmock/gmock.h>

#include "core/support/random.hpp"
#include "core/vectors/principal_axes.hpp"
#include "core/vectors/threshold.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

using test::set_of;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(VectorSet, KeepsWholeNumbersUpTo255AsBytes) {
  EXPECT_THAT(set_of({{0, 255}, {7, 3}})->narrowed().bytes(), testing::ElementsAre(0, 255, 7, 3));
  for (const float value : {-1.0F, 0.5F, 256.0F, 1e20F}) {
    EXPECT_EQ(set_of({{0, value}})->narrowed().element_type(), ElementType::kFloat32) << value;
  }
}

TEST(Workload, BytesBesideFloatsBecomeFloats) {
  const Workload workload = make_workload(set_of({{0.5F}}), share(set_of({{200}})->narrowed()));
  EXPECT_THAT(workload.data->floats(), testing::ElementsAre(200));
}

TEST(Workload, RefusesEmptySetsAndUnequalDimensions) {
  EXPECT_THAT([] { make_workload(set_of({}), set_of({{1}})); },
              ThrowsMessage<Error>(HasSubstr("empty")));
  EXPECT_THAT(
      [] {
        make_workload(set_of({{1, 2}}), set_of({{1}}));
      },
      ThrowsMessage<Error>(HasSubstr("dimensions differ")));
}

TEST(Workload, AFilteredSelfJoinReportsEachPairOnce) {
  Workload workload = make_workload(nullptr, set_of({{0}, {1}, {2}}));
  workload.query_filter = std::make_shared<RowMask>(RowMask{false, true, true});
  EXPECT_TRUE(workload.reports(1, 2));
  EXPECT_FALSE(workload.reports(2, 1));
  EXPECT_TRUE(workload.reports(2, 0)) << "row 0 does not ask, so row 2 must report the pair";
  EXPECT_FALSE(workload.reports(1, 1));
}

TEST(Threshold, RefusesNumbersThatAreNoDistance) {
  const Workload workload = make_workload(nullptr, set_of({{0}}));
  for (const double value : {-1.0, std::nan(""), HUGE_VAL}) {
    EXPECT_THROW(Threshold(workload, value), UsageError);
  }
}

TEST(PrincipalAxes, FindTheLineThatThePointsLieOn) {
  const auto line = set_of({{0, 0, 1}, {3, 4, 1}, {6, 8, 1}});
  const PrincipalAxes axes = find_principal_axes(Space({line}), 2);
  EXPECT_NEAR(std::abs(axes.axes[0]), 0.6, 1e-6);
  EXPECT_NEAR(std::abs(axes.axes[1]), 0.8, 1e-6);
  EXPECT_NEAR(axes.explained[0], 1, 1e-9);
  const Projected projected = project(*line, axes);
  EXPECT_NEAR(std::abs(projected.coordinates[0]), 5, 1e-5);
  EXPECT_NEAR(projected.coordinates[1], 0, 1e-5);
  EXPECT_NEAR(projected.squared_lengths[0], 25, 1e-4);
}

TEST(Cosine, RowsThatNobodyElseHoldsAreScaledInPlaceAndComeBackExactly) {
  Random random(1);
  Buffer<float> values(7 * 3001);
  for (float& value : values)
    value = static_cast<float>(random.normal() * std::pow(10, 8 * random.normal()));
  std::fill_n(values.begin(), 7, 0.0F);
  values[8] = 1e-40F;
  const VectorSet copy(7, values);
  VectorSetPtr sole = share(VectorSet(7, values));
  const std::byte* place = sole->row(0);
  const Workload workload = make_workload(nullptr, std::move(sole), Metric::kCosine);
  EXPECT_EQ(workload.data->row(0), place);
  EXPECT_EQ(workload.data->content_hash(), copy.normalized().content_hash());
  EXPECT_EQ(workload.data->original_value(1, 1), values[8]);
  EXPECT_EQ(workload.data->original().content_hash(), copy.content_hash());
  EXPECT_NE(make_workload(nullptr, share(copy), Metric::kCosine).data->row(0), copy.row(0));
}

}  // namespace
}  // namespace joinscope
