#include <QApplication>
#include <QTableView>

#include "core/join/ground_truth.hpp"
#include "tests/ui/explore/explore_test.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/centred_view.hpp"

namespace joinscope {
namespace {

using MapTest = test::ExploreTest;

TEST_F(MapTest, TheWheelZoomsAtThePointerADragPansAndFFrames) {
  const Camera framed = map().camera();
  const QPointF pointer(200, 120);
  const QPointF under = map().to_world(pointer);
  QWheelEvent wheel(pointer, map().mapToGlobal(pointer), {}, {0, 240}, {}, {}, Qt::NoScrollPhase,
                    false);
  QApplication::sendEvent(&map(), &wheel);
  EXPECT_GT(map().camera().scale, 1.5 * framed.scale);
  EXPECT_LT(QLineF(map().to_pixel(under), pointer).length(), 0.01);
  test::drag(&map(), {{300, 200}, {340, 170}});
  EXPECT_LT(QLineF(map().to_pixel(under), pointer + QPointF(40, -30)).length(), 0.01);

  const Camera moved = map().camera();
  choose("Method", "INLJ");
  EXPECT_EQ(map().camera(), moved);
  choose("Method", "MI");
  press(Qt::Key_F);
  EXPECT_EQ(map().camera(), framed);
}

TEST_F(MapTest, TheCameraFollowsTheSearchUntilTheUserMovesIt) {
  const Workload workload = make_workload(test::clustered(30, 2, 2), test::clustered(2000, 2, 1));
  open(workload, test::threshold_for(workload, 5), "inlj");
  const Camera whole = map().camera();
  const Trace& trace = state_.run()->trace();
  const auto last_move =
      std::ranges::find_if(trace.events.rbegin(), trace.events.rend(),
                           [](const TraceEvent& event) { return event.kind == EventKind::kPop; });
  const auto late = static_cast<std::size_t>(trace.events.rend() - last_move - 1);
  head().go_to(late);
  settle();
  EXPECT_GT(map().camera().scale, whole.scale);
  EXPECT_TRUE(map().rect().contains(pixel_of(trace.roles.locate(event().node))));
  press(Qt::Key_End);
  EXPECT_EQ(map().camera(), whole);

  test::drag(&map(), {{300, 200}, {340, 170}});
  const Camera moved = map().camera();
  head().go_to(late);
  settle();
  EXPECT_EQ(map().camera(), moved);
}

TEST_F(MapTest, HoverTellsTheTrueDistanceAndAClickSelects) {
  const Match match = state_.run()->trace().matches.front();
  const RowRef row{Side::kData, match.row};
  map().zoom(20, map().to_pixel(*map().place_of(row)));
  test::hover(&map(), pixel_of(row));
  ASSERT_TRUE(map().hover_card());
  EXPECT_EQ(map().hover_card()->title, QString("Row %1").arg(match.row));
  EXPECT_TRUE(
      map().hover_card()->lines.contains("True distance " + format_number(match.distance, 4)));
  click(&map(), pixel_of(row));
  EXPECT_THAT(state_.selection().data, testing::ElementsAre(match.row));

  const RowRef other{Side::kQuery, (state_.query() + 1) % 120};
  map().set_camera({*map().place_of(other), map().camera().scale});
  click(&map(), pixel_of(other));
  EXPECT_EQ(state_.run()->trace().query, other.row);
}

TEST_F(MapTest, ALassoSelectsQueriesInTheTableToo) {
  press(Qt::Key_A);
  const QRect box(1, 1, map().width() / 2, map().height() - 2);
  test::drag(&map(), {box.topLeft(), box.topRight(), box.bottomRight(), box.bottomLeft()},
             Qt::ShiftModifier);
  std::vector<RowId> inside;
  for (RowId query = 0; query < 120; ++query) {
    if (map().to_pixel(*map().place_of({Side::kQuery, query})).x() < box.right())
      inside.push_back(query);
  }
  settle();
  ASSERT_THAT(inside.size(), testing::AllOf(testing::Gt(0), testing::Lt(120)));
  EXPECT_EQ(state_.selection().queries, inside);
  EXPECT_EQ(find<QTableView>("Queries")->model()->rowCount(), inside.size());
  EXPECT_GT(test::count_pixels(map().grab().toImage(), theme().colours().accent, box), 500);
  click("Clear the selection");
  EXPECT_EQ(find<QTableView>("Queries")->model()->rowCount(), 120);
}

TEST_F(MapTest, EnterLassoesTheMiddleOfTheView) {
  const RowId query = state_.query();
  map().set_camera({*map().place_of({Side::kQuery, query}), map().camera().scale});
  press(Qt::Key_L);
  press(Qt::Key_Return);
  EXPECT_THAT(state_.selection().queries, testing::Contains(query));
  EXPECT_LT(state_.selection().queries.size(), 120);
}

TEST_F(MapTest, EachColouringAndTheEdgesChangeThePicture) {
  std::vector<QImage> pictures{map().grab_frame()};
  for (const Qt::Key key : {Qt::Key_C, Qt::Key_C, Qt::Key_C, Qt::Key_C, Qt::Key_E}) {
    press(key);
    const QImage picture = map().grab_frame();
    EXPECT_EQ(std::ranges::count(pictures, picture), 0) << pictures.size();
    pictures.push_back(picture);
  }
  choose("Colouring", "Colour by recall");
  for (RowId query = 0; query < 120; ++query) {
    const bool lost_all = state_.join().run()->result.pairs.of(query).empty() &&
                          !state_.join().truth()->pairs.of(query).empty();
    if (lost_all) {
      EXPECT_EQ(map().cloud()->queries.of(query), theme().ramp(1).rgb());
    }
  }
}

TEST_F(MapTest, AScanMarksItsMatchesOnceItHasPassedThem) {
  choose("Method", "Exact");
  const RowRef last{Side::kData, state_.run()->trace().matches.back().row};
  // From afar, the query's star lies on its matches.
  map().zoom(20, map().to_pixel(*map().place_of(last)));
  settle();
  EXPECT_GT(ink_at(last, Role::kMatch), 20);
  press(Qt::Key_Home);
  EXPECT_EQ(ink_at(last, Role::kMatch), 0);
}

TEST_F(MapTest, PcaAndOwnCoordinatesReplaceTheTsne) {
  EXPECT_THAT(map().note().toStdString(), testing::HasSubstr("t-SNE keeps"));
  press(Qt::Key_P);
  EXPECT_THAT(map().note().toStdString(), testing::HasSubstr("PCA keeps"));

  const test::TempFolder folder;
  const auto column = [&](const std::string& name, int rows, int x) {
    std::string text;
    for (int row = 0; row < rows; ++row)
      text += std::to_string(x) + ".5," + std::to_string(row) + ".5\n";
    return folder.write(name, text).string();
  };
  answer_with_paths({column("data.csv", 600, 0).c_str(), column("queries.csv", 120, 50).c_str()});
  click("Projection: Own…");
  EXPECT_EQ(map().place_of({Side::kQuery, 7}), QPointF(50.5, 7.5));
  click("Projection: PCA");
  EXPECT_EQ(map().cloud()->map->kind, ProjectionKind::kPca);
}

TEST_F(MapTest, FlatDataIsDrawnAsItIsWithTheThresholdAsACircle) {
  open(make_workload(test::set_of({{0, 0}}), test::set_of({{3, 4}, {-9, 1}, {8, -8}, {1, 9}})), 6);
  EXPECT_EQ(map().place_of({Side::kData, 0}), QPointF(3, 4));
  const QRect on_circle(map().to_pixel({0, -6}).toPoint() - QPoint(20, 3), QSize(40, 7));
  EXPECT_GT(
      test::count_pixels(map().grab().toImage(), theme().style(Role::kMatch).colour, on_circle), 3);
}

TEST_F(MapTest, TheCentredViewShowsTrueDistancesAndItsCircleDragsTheThreshold) {
  press(Qt::Key_V);
  auto* view = find<CentredView>();
  const DistanceScale scale = view->centred()->scale;
  const Trace trace = state_.run()->trace();
  for (const Match& match : trace.matches) {
    const QPointF at = view->place_of(trace.roles.data_node(match.row)).value();
    EXPECT_NEAR(scale.distance(std::hypot(at.x(), at.y())), match.distance, 1e-3);
  }
  EXPECT_THAT(view->note().toStdString(), testing::HasSubstr("The scale is even from"));

  const double radius = scale.position(trace.threshold);
  const double wanted = scale.distance(radius * 1.1);
  test::drag(view,
             {view->to_pixel({radius, 0}).toPoint(), view->to_pixel({radius * 1.1, 0}).toPoint()});
  settle();
  EXPECT_NEAR(state_.threshold(), wanted, (wanted - trace.threshold) / 3);
  EXPECT_EQ(view->run()->trace().threshold, state_.threshold());
}

TEST_F(MapTest, ASnapshotBringsBackTheSamePicture) {
  press(Qt::Key_C);
  press(Qt::Key_E);
  state_.set_selection({"Some", {3, 4, 5}});
  state_.select_query(4, 6);
  settle();
  const QImage before = map().grab_frame();
  const Document saved = state_.document();
  open(test::opened_gap(30, 100));
  open(saved);
  EXPECT_EQ(head().step(), 6);
  EXPECT_EQ(map().grab_frame(), before);
}

}  // namespace
}  // namespace joinscope
