#include <QApplication>
#include <QCheckBox>
#include <QInputDialog>
#include <set>

#include "tests/ui/explore/explore_test.hpp"
#include "ui/widgets/distance_chart.hpp"
#include "ui/widgets/narration.hpp"
#include "ui/widgets/pseudocode.hpp"
#include "ui/widgets/timeline.hpp"

namespace joinscope {
namespace {

using SteppingTest = test::ExploreTest;

TEST_F(SteppingTest, KeysStepByEventNodeAndPhase) {
  choose("Method", "INLJ");
  press(Qt::Key_Q);
  EXPECT_TRUE(head().at_end());
  press(Qt::Key_Home);
  EXPECT_EQ(event().kind, EventKind::kSeed);
  EXPECT_THAT(text_of("What just happened"), testing::HasSubstr("the graph's entry"));
  press(Qt::Key_Right);
  EXPECT_EQ(head().step(), 1);
  EXPECT_EQ(find<Pseudocode>()->lit_line(), "measure its distance");
  press(Qt::Key_Right, Qt::ShiftModifier);
  EXPECT_EQ(event().phase, Phase::kGreedy);
  const std::size_t greedy = head().step();
  press(Qt::Key_N);
  press(Qt::Key_Right);
  EXPECT_GT(head().step(), greedy + 1);
  EXPECT_THAT(head().events()[head().step() + 1].kind,
              testing::AnyOf(EventKind::kPop, EventKind::kStop));
  press(Qt::Key_Left, Qt::ShiftModifier);
  EXPECT_EQ(head().step(), greedy);
  press(Qt::Key_End);
  EXPECT_TRUE(head().at_end());
}

TEST_F(SteppingTest, SteppingBackRestoresTheSamePicture) {
  choose("Method", "INLJ+Hybrid");
  head().go_to(40);
  settle();
  const QImage before = window_->centralWidget()->grab().toImage();
  for (int step = 0; step < 7; ++step) press(Qt::Key_Right);
  EXPECT_NE(window_->centralWidget()->grab().toImage(), before);
  for (int step = 0; step < 7; ++step) press(Qt::Key_Left);
  EXPECT_EQ(window_->centralWidget()->grab().toImage(), before);
}

TEST_F(SteppingTest, AMatchTurnsGreenAtItsStepAndNotBefore) {
  press(Qt::Key_Home);
  press(Qt::Key_M);
  ASSERT_EQ(event().kind, EventKind::kMatch);
  const RowRef row = state_.run()->trace().roles.locate(event().node);
  // From afar, the query's star lies on its matches.
  map().set_camera({*map().place_of(row), 10 * map().camera().scale});
  settle();
  EXPECT_GT(ink_at(row, Role::kMatch), 15);
  press(Qt::Key_Home);
  EXPECT_EQ(ink_at(row, Role::kMatch), 0);
  press(Qt::Key_F);
  EXPECT_GT(ink_at({Side::kQuery, state_.query()}, Role::kQuery), 30);
}

TEST_F(SteppingTest, EachRoleIsDrawnInItsOwnColour) {
  choose("Method", "INLJ+Hybrid");
  const auto& work = state_.join().run()->result.work;
  const auto longest_walk = std::ranges::max_element(work, {}, [](const QueryWork& one) {
    return one.stop == StopRule::kInRange ? one.greedy : 0;
  });
  state_.select_query(static_cast<RowId>(longest_walk - work.begin()), 0);
  settle();
  press(Qt::Key_B);
  ASSERT_TRUE(is_bridge(event()));
  press(Qt::Key_End);
  const QRect above_legend = map().rect().adjusted(0, 0, 0, -70);
  const QImage picture = map().grab().toImage();
  for (const Role role : {Role::kQuery, Role::kSeed, Role::kGreedy, Role::kMatch, Role::kBridge}) {
    EXPECT_GT(test::count_pixels(picture, theme().style(role).colour, above_legend), 10)
        << title_of(role).toStdString();
  }
}

TEST_F(SteppingTest, SpacePlaysToTheEndAndPauses) {
  head().set_speed(1);
  press(Qt::Key_Space);
  EXPECT_TRUE(head().playing());
  EXPECT_FALSE(head().at_end());
  press(Qt::Key_Space);
  EXPECT_FALSE(head().playing());
  for (int presses = 0; presses < 6; ++presses) press(Qt::Key_BracketRight);
  click("Play or pause");
  test::wait_until([&] { return !head().playing(); });
  EXPECT_TRUE(head().at_end());
}

TEST_F(SteppingTest, TheTimelineAndTheChartScrub) {
  auto* timeline = find<Timeline>();
  const auto at = [&](std::size_t step) { return QPoint(qRound(timeline->position_of(step)), 10); };
  test::drag(timeline, {at(2), at(9)});
  EXPECT_EQ(head().step(), 9);

  press(Qt::Key_Q);
  auto* chart = find<DistanceChart>();
  const ChartPoint last = chart->chart().series.front().points.back();
  click(chart, chart->place_of(0, chart->chart().series.front().points.size() - 1).toPoint());
  EXPECT_EQ(head().step(), last.x);
  EXPECT_FLOAT_EQ(event().distance, static_cast<float>(last.y));
}

TEST_F(SteppingTest, RunsToAChosenRow) {
  const RowId row = state_.run()->trace().matches.back().row;
  press(Qt::Key_Home);
  when_asked<QInputDialog>([row](QInputDialog& dialog) {
    dialog.setTextValue(QString::number(row));
    dialog.accept();
  });
  press(Qt::Key_R);
  EXPECT_EQ(event().node, state_.run()->trace().roles.data_node(row));
}

TEST_F(SteppingTest, AControlReachedByTabKeepsTheSpaceBar) {
  show_tab("Set-up");
  auto* bridge = find<QCheckBox>("Bridge through queries");
  for (int presses = 0; presses < 100 && !bridge->hasFocus(); ++presses) {
    QTest::keyClick(QApplication::focusWidget(), Qt::Key_Tab);
  }
  press(Qt::Key_Space);
  EXPECT_TRUE(state_.config().as_walk().bridge);
  EXPECT_FALSE(head().playing());
}

TEST_F(SteppingTest, EveryStepOfEveryMethodHasASentenceAndALitLine) {
  show_tab("Set-up");
  click("Graph: HNSW");
  press(Qt::Key_Q);
  std::set<EventKind> kinds;
  for (const Preset& method : presets()) {
    Method config = method.config;
    if (config.walks()) config.walk().greedy_beam = config.walk().hybrid_beam = 4;
    state_.set_config(config);
    test::wait_until([&] { return state_.run_is_current(); });
    std::set<std::pair<Phase, EventKind>> seen;
    for (std::size_t step = 0; step < head().events().size(); ++step) {
      const TraceEvent& now = head().events()[step];
      EXPECT_TRUE(narrate(*state_.run(), step).endsWith('.')) << method.name << step;
      if (!seen.emplace(now.phase, now.kind).second) continue;
      head().go_to(step);
      EXPECT_FALSE(find<Pseudocode>()->lit_line().isEmpty()) << method.name << step;
      kinds.insert(now.kind);
    }
  }
  EXPECT_GE(kinds.size(), 10);
}

}  // namespace
}  // namespace joinscope
