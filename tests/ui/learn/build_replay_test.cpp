#include <QSlider>

#include "tests/ui/support/window_test.hpp"
#include "ui/learn/blackboard.hpp"
#include "ui/learn/learn_page.hpp"
#include "ui/learn/sandbox.hpp"
#include "ui/render/theme.hpp"

namespace joinscope::test {
namespace {

class SandboxBuild : public WindowTest {
 protected:
  SandboxBuild() {
    window_->learn().show_sandbox();
    settle();
  }
  [[nodiscard]] Blackboard& board() const { return *find<Blackboard>(); }
  [[nodiscard]] BuildRecordPtr record() const { return board().build().record(); }
  [[nodiscard]] QPoint pixel(RowId row) const {
    return board().picture().to_pixel(starting_scene().data[row]).toPoint();
  }
};

TEST_F(SandboxBuild, GrowsStepByStepIntoTheGraphThatIsSearched) {
  click("View: Build");
  for (const char* kind : {"Graph: NSG", "Graph: HNSW"}) {
    click(kind);
    ASSERT_TRUE(record());
    EXPECT_EQ(record()->index, board().state().run()->inputs.index);
    EXPECT_EQ(record()->fidelity, Fidelity::kExact);
    const QImage whole = board().picture().grab_frame();
    press(Qt::Key_Home);
    press(Qt::Key_Right);
    EXPECT_EQ(find<QSlider>("Build timeline")->value(), 1);
    EXPECT_EQ(text_of("What just happened"), narrate(*record(), 1));
    EXPECT_NE(board().picture().grab_frame(), whole);
  }
  EXPECT_FALSE(graph_of(*record()->index).layers.empty());
}

TEST_F(SandboxBuild, AnswersWhyThereIsNoEdgeAndShowsTheStep) {
  click(&board().picture(), pixel(4));
  const auto edges = graph_of(*board().state().run()->inputs.index).edges[4];
  RowId other = 5;
  while (std::ranges::count(edges, other) > 0) ++other;
  QTest::mouseClick(&board().picture(), Qt::LeftButton, Qt::ControlModifier, pixel(other));
  settle();
  EXPECT_THAT(
      text_of("Why there is no edge"),
      testing::StartsWith(fmt::format("Row 4 has no edge to row {}. It was pruned", other)));
  click("Replay its build");
  EXPECT_THAT(text_of("What just happened"),
              testing::StartsWith(fmt::format("The edge to row {} is pruned", other)));

  type(find<QWidget>("Edge to"), "q1");
  EXPECT_THAT(text_of("Why there is no edge"), testing::HasSubstr("Only the merged index"));
  type(find<QWidget>("Edge to"), "4000");
  EXPECT_EQ(text_of("Why there is no edge"), "There is no row 4000.");
}

using InspectedBuild = WindowTest;

TEST_F(InspectedBuild, TheNodeInspectorAnswersAndReplays) {
  const Workload workload = make_workload(clustered(20, 8, 2), clustered(200, 8, 1));
  open(workload, threshold_for(workload, 8), "inlj");
  state_.show_workspace(Workspace::kExplore);
  settle();
  const Graph& graph = graph_of(*state_.inputs()->index);
  auto* tree = find<TreeView>();
  click(tree, tree->to_pixel(*tree->place_of(graph.entry)).toPoint());
  type(find<QWidget>("Edge to"), QString::number(graph.edges[graph.entry].front()));
  EXPECT_THAT(text_of("Why there is no edge"), testing::HasSubstr("has an edge"));
  click("Replay its build");
  EXPECT_TRUE(find<MapView>("Build of the graph")->note().contains("candidates"));
}

using LessonDiagrams = WindowTest;

TEST_F(LessonDiagrams, TheEntryOfTheLayersIsOnTheScreen) {
  window_->learn().show_lesson("11");
  settle();
  const QImage frame = find<MapView>("Layers")->grab_frame();
  const QRect above_legend(0, 0, frame.width(), frame.height() / 2);
  EXPECT_GT(count_pixels(frame, theme().style(Role::kSeed).colour, above_legend), 30);
}

TEST_F(LessonDiagrams, ThePictureHasTheWholeWidthAndMostOfTheWindow) {
  window_->learn().show_lesson("4");
  settle();
  const QSize picture = find<Blackboard>()->picture().size();
  EXPECT_EQ(picture.width(), window_->width());
  EXPECT_GT(2 * picture.height(), window_->height());
}

TEST_F(LessonDiagrams, OnlyTheMergedIndexHasNewEdges) {
  window_->learn().show_lesson("5", 1);
  settle();
  const QImage frame = find<MapView>("Graphs")->grab_frame();
  const QRect left(0, 0, frame.width() / 2, frame.height() * 3 / 4);
  EXPECT_EQ(count_pixels(frame, theme().colours().accent, left), 0);
  EXPECT_GT(count_pixels(frame, theme().colours().accent, left.translated(left.width(), 0)), 200);
}

}  // namespace
}  // namespace joinscope::test
