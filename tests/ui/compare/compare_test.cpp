#include <QLineEdit>
#include <QListWidget>

#include "tests/ui/support/window_test.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/widgets/centred_view.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

class Compare : public WindowTest {
 protected:
  Compare() {
    open(opened_gap());
    click("Compare");
    click("View: Map");
  }
  [[nodiscard]] TraversalMap& map(const QString& side) const {
    return *find<TraversalMap>("Map " + side);
  }
};

TEST_F(Compare, ListsWhatOnlyOneSideFoundAndGoesToIt) {
  choose("Method B", "Exact");
  EXPECT_EQ(text_of("B: Recall"), "100%");
  EXPECT_NE(text_of("A: Recall"), "100%");
  click("Next disagreement");
  const QueryRunPtr run = state_.run();
  ASSERT_FALSE(run->missed.empty());
  EXPECT_EQ(map("B").run()->trace().query, state_.query());
  EXPECT_EQ(text_of("A: Found by it alone"), "0");
  EXPECT_EQ(text_of("B: Found by it alone"), std::to_string(run->missed.size()));

  auto* finds = find<QListWidget>("Found by one side only");
  click(finds->viewport(), finds->visualItemRect(finds->item(0)).center());
  EXPECT_THAT(text_of("Step B"), HasSubstr(std::to_string(run->missed.front().row)));
  EXPECT_EQ(find<ChartView>("Both distance curves")->chart().series.size(), 4);
}

TEST_F(Compare, HasOneCameraAndOnePlayHead) {
  const Camera framed = map("A").camera();
  EXPECT_EQ(map("B").camera(), framed);
  drag(&map("B"), {{100, 100}, {180, 140}});
  EXPECT_NE(map("A").camera(), framed);
  EXPECT_EQ(map("A").camera(), map("B").camera());
  press(Qt::Key_F);
  EXPECT_EQ(map("B").camera(), framed);

  const QImage a_at_end = map("A").grab_frame();
  const QImage b_at_end = map("B").grab_frame();
  press(Qt::Key_Home);
  EXPECT_NE(map("A").grab_frame(), a_at_end);
  EXPECT_NE(map("B").grab_frame(), b_at_end);
  press(Qt::Key_End);
  EXPECT_THAT((std::array{text_of("Step A"), text_of("Step B")}),
              testing::Contains(StartsWith("It finished")));
}

TEST_F(Compare, PutsARowAtOnePlaceInBothCentredViews) {
  press(Qt::Key_V);
  const auto* a = find<CentredView>("Query-centred view A");
  const auto* b = find<CentredView>("Query-centred view B");
  const RowId row = a->run()->truth.at(0).row;
  EXPECT_EQ(a->camera(), b->camera());
  EXPECT_EQ(a->place_of(a->run()->trace().roles.data_node(row)).value(),
            b->place_of(b->run()->trace().roles.data_node(row)).value());
}

TEST_F(Compare, GivesTheRoomOfItsFiguresToTheViews) {
  const int width = map("A").width();
  press(Qt::Key_D);
  EXPECT_GT(map("A").width(), width);
  EXPECT_THROW((void)text_of("A: Recall"), std::runtime_error);
}

TEST_F(Compare, GoesBackFromTheFirstDisagreementToTheLast) {
  press(Qt::Key_Comma);
  const RowId last = state_.query();
  press(Qt::Key_Period);
  EXPECT_NE(state_.query(), last);
  press(Qt::Key_Comma);
  EXPECT_EQ(state_.query(), last);
}

TEST_F(Compare, SwapsSidesAndKeepsThemInTheProject) {
  choose("Method B", "SWS");
  press(Qt::Key_X);
  EXPECT_EQ(state_.config(), find_preset("sws").config);
  EXPECT_EQ(map("B").run()->trace().config, find_preset("mi").config);

  const Document saved = state_.document();
  choose("Method B", "HWS");
  open(saved);
  EXPECT_EQ(map("B").run()->trace().config, find_preset("mi").config);
}

TEST_F(Compare, EachSideWalksAGraphOfItsOwnKind) {
  // As a click in the pop-up, which is a window of its own.
  for (auto* button : window_->findChildren<QAbstractButton*>()) {
    if (button->accessibleName() == "Graph B: HNSW") button->click();
  }
  settle();
  const auto kind = [&](const QString& side) {
    return map(side).run()->inputs.index->options.kind;
  };
  EXPECT_EQ(std::pair(kind("A"), kind("B")), std::pair(IndexKind::kNsg, IndexKind::kHnsw));
  EXPECT_TRUE(state_.unsaved());
  press(Qt::Key_X);
  EXPECT_EQ(std::pair(kind("A"), kind("B")), std::pair(IndexKind::kHnsw, IndexKind::kNsg));
}

TEST_F(Compare, FollowsTheQueryAndTheThreshold) {
  type(find<QLineEdit>("Query"), "17");
  state_.set_threshold(state_.threshold() * 1.1);
  settle();
  EXPECT_EQ(map("B").run()->trace().query, 17);
  EXPECT_EQ(map("B").run()->trace().threshold, state_.threshold());
}

TEST_F(WindowTest, CompareBuildsNothingUntilItIsShown) {
  open(opened_gap());
  EXPECT_FALSE(state_.project()->has_index(state_.spec(), IndexRole::kData));
  click("Compare");
  EXPECT_TRUE(state_.project()->has_index(state_.spec(), IndexRole::kData));
}

}  // namespace
}  // namespace joinscope::test
