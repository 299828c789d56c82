#include <QTreeWidget>

#include "core/api/finds.hpp"
#include "core/api/samples.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/render/theme.hpp"
#include "ui/search/node_inspector.hpp"
#include "ui/search/tree_view.hpp"
#include "ui/widgets/centred_view.hpp"
#include "ui/widgets/legend.hpp"
#include "ui/widgets/timeline.hpp"
#include "ui/widgets/trace_layer.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope {
namespace {

class TreeTest : public test::WindowTest {
 protected:
  [[nodiscard]] TreeView& tree() const { return *find<TreeView>(); }
  [[nodiscard]] static QPoint pixel_in(const TraceView& view, RowId row) {
    return view.to_pixel(view.place_of(view.run()->trace().roles.data_node(row)).value()).toPoint();
  }
  [[nodiscard]] static int ink_in(TraceView& view, RowId row, const QColor& colour) {
    return test::count_pixels(view.grab().toImage(), colour,
                              QRect(pixel_in(view, row) - QPoint(2, 2), QSize(5, 5)));
  }
  [[nodiscard]] QPoint on_axis(double distance) const {
    return tree().to_pixel({-20, tree().height_of(distance)}).toPoint();
  }
  /// On a graph with few edges, and on the query that it serves worst.
  void open_top_k() {
    const RawSets sets = generate({.queries = 40, .data = 1200, .dimension = 24});
    open(document_of(make_workload(sets.queries, sets.data),
                     {.kind = IndexKind::kHnsw, .hnsw_links = 3, .hnsw_beam = 20}));
    press(Qt::Key_K, Qt::ControlModifier);
    state_.set_config(Walk{.ef = 10});
    settle();
    press(Qt::Key_W);
  }
};

TEST_F(TreeTest, IsTheFirstViewAboveTwoDimensionsAndAProjectKeepsAnother) {
  open(make_workload(test::clustered(10, 2, 2), test::clustered(100, 2, 1)));
  EXPECT_THROW((void)tree(), std::runtime_error);
  open(test::opened_gap());
  EXPECT_EQ(tree().run(), state_.run());
  EXPECT_NEAR(tree().camera().scale, 1, 1e-9);
  click("View: Query-centred");
  const Document saved = state_.document();
  open(test::opened_gap(30, 100));
  EXPECT_EQ(tree().run(), state_.run());
  open(saved);
  EXPECT_EQ(find<CentredView>()->run(), state_.run());
}

TEST_F(TreeTest, MatchesAppearUnderTheLineAsItPlaysAndTheLineDragsTheThreshold) {
  open(test::opened_gap());
  const QColor green = theme().style(Role::kMatch).colour;
  const RowId row = std::ranges::min(state_.run()->trace().matches, {}, &Match::distance).row;
  EXPECT_GT(pixel_in(tree(), row).y(), on_axis(state_.threshold()).y());
  EXPECT_GT(ink_in(tree(), row, green), 12);
  press(Qt::Key_Home);
  EXPECT_EQ(ink_in(tree(), row, green), 0);

  const QPoint held = on_axis(state_.threshold());
  const DistanceScale scale = tree().tree()->scale;
  const double before = state_.threshold();
  const double wanted = before + (scale.high - before) / 4;
  test::drag(&tree(), {held, on_axis(wanted)});
  settle();
  EXPECT_NEAR(state_.threshold(), wanted, (wanted - before) / 8);
  EXPECT_EQ(tree().run()->trace().threshold, state_.threshold());
}

TEST_F(TreeTest, AWrongResultIsNeverGreenAndTheLineDragsK) {
  open_top_k();
  const QueryRunPtr run = state_.run();
  const Match worst = std::ranges::max(run->trace().matches, {}, &Match::distance);
  ASSERT_TRUE(is_wrong_result(*run, worst.row, worst.distance));
  for (const char* name : {"View: Map", "View: Query-centred", "View: Search tree"}) {
    click(name);
    auto& view = *find<TraceView>();
    view.zoom(30, pixel_in(view, worst.row));
    EXPECT_GT(ink_in(view, worst.row, wrong_result_key(10).style.colour), 6) << name;
    EXPECT_EQ(ink_in(view, worst.row, theme().style(Role::kMatch).colour), 0) << name;
    press(Qt::Key_F);
  }
  EXPECT_GT(test::count_pixels(find<Timeline>()->grab().toImage(), theme().colours().danger), 0);

  const std::vector<Match> truth = ranked(run->truth);
  test::drag(&tree(),
             {on_axis(worst.distance), on_axis((truth[0].distance + truth[1].distance) / 2)});
  settle();
  EXPECT_EQ(state_.question().k(), 1);
}

TEST_F(TreeTest, TheTimelineTellsTheWorkAfterTheLastMatch) {
  open(test::opened_gap());
  choose("Method", "Exact");
  const RowId last = state_.run()->trace().matches.back().row;
  EXPECT_THAT(find<Timeline>()->toolTip().toStdString(),
              testing::HasSubstr("computes " + std::to_string(599 - last) + " distance"));
}

TEST_F(TreeTest, AClickOpensTheNodeWithLinksToItsStepsAndItsNeighbours) {
  open(test::opened_gap());
  const RowId row = state_.run()->trace().matches.front().row;
  click(&tree(), pixel_in(tree(), row));
  EXPECT_EQ(text_of("Node"), "Row " + std::to_string(row));
  EXPECT_THAT(text_of("Where the node stands"), testing::EndsWith("a match"));

  auto* list = find<QTreeWidget>("The node's steps and edges");
  const auto click_on = [&](QTreeWidgetItem* item) {
    list->scrollToItem(item);
    click(list->viewport(), list->visualItemRect(item).topLeft() + QPoint(20, 6));
  };
  click_on(list->topLevelItem(0)->child(0));
  const TraceEvent& event = state_.play_head().events()[state_.play_head().step()];
  EXPECT_EQ(std::pair(event.kind, event.node), std::pair(EventKind::kDistance, row));

  const auto edges = state_.run()->inputs.index->graph.edges[row];
  EXPECT_EQ(list->topLevelItem(2)->childCount(), edges.size());
  click_on(list->topLevelItem(2)->child(0));
  EXPECT_THAT(edges, testing::Contains(node_of(*state_.run(), *find<NodeInspector>()->row())));
  click("Close the node inspector");
  EXPECT_THROW((void)find<NodeInspector>(), std::runtime_error);
}

TEST_F(TreeTest, CompareShowsTwoTreesOnOneScale) {
  open(test::opened_gap());
  click("Compare");
  const auto* a = find<TreeView>("Search tree A");
  const auto* b = find<TreeView>("Search tree B");
  EXPECT_NE(a->run()->trace().config, b->run()->trace().config);
  for (const Match& match : a->run()->truth)
    EXPECT_NEAR(pixel_in(*a, match.row).y(), pixel_in(*b, match.row).y(), 1);
}

TEST_F(TreeTest, ALegendHasOnlyWhatIsDrawnAndSevenEntriesAtMost) {
  open(test::opened_gap());
  const auto lists = [](const std::vector<MapKey>& keys, Role role) {
    return std::ranges::count(keys, title_of(role), &MapKey::text) > 0;
  };
  for (const char* name : {"View: Map", "View: Query-centred", "View: Search tree"}) {
    click(name);
    press(Qt::Key_End);
    EXPECT_FALSE(lists(find<TraceView>()->keys(), Role::kWaiting)) << name;
    EXPECT_FALSE(lists(find<TraceView>()->keys(), Role::kBridge)) << name;
    press(Qt::Key_Home);
    EXPECT_TRUE(lists(find<TraceView>()->keys(), Role::kWaiting)) << name;
  }
  std::vector<MapKey> many(10);
  for (int i = 0; i < 10; ++i) many[i] = {QString::number(i), {Qt::red}};
  EXPECT_EQ(short_legend(many, {many[8], many[9]}).size(), kMostLegendEntries);
  EXPECT_EQ(short_legend(many, many).back().text, "6, and 3 more");
}

}  // namespace
}  // namespace joinscope
