#include <gmock/gmock.h>

#include <cmath>

#include "core/api/maps.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

using testing::ElementsAre;
using testing::UnorderedElementsAre;

/// Gaussian heaps of a standard deviation of 1, which lie 20 apart along x.
std::vector<PlacedRow> heaps_of(std::initializer_list<int> sizes) {
  Random random(1);
  std::vector<PlacedRow> rows;
  double x = 0;
  for (const int size : sizes) {
    for (int i = 0; i < size; ++i) {
      rows.push_back(
          {{Side::kData, static_cast<RowId>(rows.size())},
           {static_cast<float>(x + random.normal()), static_cast<float>(random.normal())}});
    }
    x += 20;
  }
  return rows;
}

/// Three heaps of 60, 50 and 40 rows, whose texts come from their heap and their row.
std::vector<std::string> names_of_heaps(ColumnRole role,
                                        const std::function<std::string(int, int)>& text) {
  std::vector<std::string> texts;
  texts.reserve(150);
  for (int row = 0; row < 150; ++row)
    texts.push_back(text(row < 60 ? 0 : (row < 110 ? 1 : 2), row));
  const Workload workload = make_workload(
      nullptr,
      share(
          test::clustered(150, 3, 1)->with_texts(ColumnRole::kLabel, {}).with_texts(role, texts)));
  return name_regions(workload, density_regions(heaps_of({60, 50, 40}), 2));
}

TEST(Scenery, AContourHoldsItsShareOfTheRows) {
  const std::array shares{0.9, 0.4};
  const auto levels = density_contours(heaps_of({20'000}), 0.25F, shares);
  for (std::size_t i = 0; i < shares.size(); ++i) {
    ASSERT_EQ(levels[i].size(), 1);
    const double radius = std::sqrt(-2 * std::log(1 - shares[i]));
    for (const Point2 corner : levels[i][0])
      EXPECT_NEAR(std::hypot(corner.x, corner.y), radius, 0.12);
  }
}

TEST(Scenery, RegionsJoinAsTheBlurGrows) {
  const std::vector<PlacedRow> rows = heaps_of({100, 300});
  const std::vector<MapRegion> regions = density_regions(rows, 2);
  ASSERT_EQ(regions.size(), 2);
  EXPECT_EQ(regions[0].rows.size(), 300);
  EXPECT_NEAR(regions[0].peak.x, 20, 1);
  EXPECT_EQ(density_regions(rows, 20).size(), 1);
  EXPECT_EQ(density_contours(rows, 2, std::array{0.95})[0].size(), 2);
}

TEST(Scenery, CopesWithNoRowsAndWithRowsInOnePlace) {
  EXPECT_TRUE(density_regions({}, 1).empty());
  EXPECT_TRUE(typical_rows({}, 1).empty());
  const std::vector<PlacedRow> same(5, {{Side::kData, 0}, {3, 4}});
  EXPECT_EQ(density_regions(same, 1).size(), 1);
  EXPECT_EQ(typical_rows(same, 1).size(), 1);
}

TEST(Scenery, ARegionIsNamedByTheWordsThatSetItApart) {
  const auto names = names_of_heaps(ColumnRole::kName, [](int heap, int row) {
    const std::array texts{"Report: “Ships” and their ships, item ", "report—Zürich, which ",
                           "report 東京 "};
    return texts.at(heap) + std::to_string(1000 + row / 10);
  });
  EXPECT_THAT(names, ElementsAre("item, ships", "Zürich", "東京"));
}

TEST(Scenery, WithoutTellingWordsALabelNamesItsLargestRegion) {
  const auto names =
      names_of_heaps(ColumnRole::kLabel, [](int heap, int) { return heap == 1 ? "dog" : "cat"; });
  EXPECT_THAT(names, ElementsAre("cat", "dog", ""));
  EXPECT_THAT(names_of_heaps(ColumnRole::kName,
                             [](int, int row) { return "photo-" + std::to_string(row); }),
              UnorderedElementsAre("", "", ""));
}

TEST(Scenery, TypicalRowsKeepTheirDistanceAndGrowInNumberWithTheZoom) {
  const std::vector<PlacedRow> rows = heaps_of({2000, 2000});
  const std::vector<PlacedRow> chosen = typical_rows(rows, 1);
  EXPECT_GT(chosen.size(), 3 * typical_rows(rows, 4).size());
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      EXPECT_GT(std::hypot(chosen[i].at.x - chosen[j].at.x, chosen[i].at.y - chosen[j].at.y), 0.7);
  }
}

}  // namespace
}  // namespace joinscope
