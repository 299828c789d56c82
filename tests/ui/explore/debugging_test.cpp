#include <QAbstractButton>
#include <QHeaderView>
#include <QListWidget>
#include <QTableView>

#include "core/analysis/explain/misses.hpp"
#include "core/api/indexes.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/join.hpp"
#include "tests/ui/explore/explore_test.hpp"
#include "ui/explore/count_row.hpp"
#include "ui/explore/query_model.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/match_list.hpp"

namespace joinscope {
namespace {

using testing::HasSubstr;
using DebuggingTest = test::ExploreTest;

TEST_F(DebuggingTest, FromAMissToItsFix) {
  press(Qt::Key_W);
  const QueryRunPtr run = state_.run();
  ASSERT_GT(run->missed.size(), 1);
  auto* list = find<MatchList>();
  click(list->viewport(), list->visualRect(list->model()->index(1, 0)).center());

  std::vector<Miss> misses = explain_misses(run->inputs, run->trace(), run->truth);
  std::ranges::sort(misses, {}, &Miss::distance);
  const Miss& miss = misses[1];
  EXPECT_THAT(text_of("Cause"), HasSubstr("Row " + std::to_string(miss.row) + ":"));
  EXPECT_EQ(text_of("Verdict"), miss.sentence);
  EXPECT_GT(ink_at({Side::kData, miss.row}, Role::kMissed), 20);
  click("Where it was lost");
  EXPECT_EQ(head().step(), miss.lost_at);

  click("Apply the fix");
  EXPECT_EQ(std::ranges::count(state_.run()->trace().matches, miss.row, &Match::row), 1);
  EXPECT_EQ(state_.query(), run->trace().query);
  EXPECT_FALSE(state_.config().exact());
}

TEST_F(DebuggingTest, KeysAloneGoRoundTheMissesAndApplyAFix) {
  press(Qt::Key_W);
  std::vector<Match> missed = state_.run()->missed;
  std::ranges::sort(missed, {}, &Match::distance);
  ASSERT_GT(missed.size(), 1);
  for (std::size_t presses = 1; presses <= missed.size() + 1; ++presses) {
    press(Qt::Key_K);
    const RowId row = missed[presses % missed.size()].row;
    EXPECT_THAT(text_of("Cause"), HasSubstr("Row " + std::to_string(row) + ":"));
  }
  press(Qt::Key_X);
  EXPECT_EQ(std::ranges::count(state_.run()->trace().matches, missed[1].row, &Match::row), 1);
}

TEST_F(DebuggingTest, CausesAddUpAndLeadToTheirQueries) {
  open_tab(1);
  std::size_t counted = 0;
  CountRow* largest = nullptr;
  for (QWidget* widget : window_->findChildren<QWidget*>()) {
    auto* row = dynamic_cast<CountRow*>(widget);
    if (row == nullptr || !row->isVisible()) continue;
    EXPECT_GT(row->count(), 0);
    counted += row->count();
    if (largest == nullptr || row->count() > largest->count()) largest = row;
  }
  EXPECT_EQ(counted,
            state_.join().truth()->pairs.size() - state_.join().run()->result.pairs.size());
  click(largest);
  ASSERT_FALSE(state_.selection().queries.empty());
  const QueryRun& run = *state_.run();
  EXPECT_TRUE(std::ranges::any_of(
      explain_misses(run.inputs, run.trace(), run.truth),
      [&](const Miss& miss) { return to_qt(title_of(miss.cause)) == largest->text(); }));
}

TEST_F(DebuggingTest, TheTableSortsAndAClickSelects) {
  auto* table = find<QTableView>("Queries");
  QHeaderView* header = table->horizontalHeader();
  const QPoint steps(header->sectionViewportPosition(QueryModel::kSteps) + 20, 8);
  click(header->viewport(), steps);
  if (header->sortIndicatorOrder() == Qt::AscendingOrder) click(header->viewport(), steps);
  table->scrollToTop();
  click(table->viewport(), table->visualRect(table->model()->index(0, 0)).center());
  const auto most = std::ranges::max(state_.join().run()->result.work, {}, &QueryWork::distances);
  EXPECT_EQ(state_.run()->trace().work.distances(), most.distances());
  const RowId first = state_.query();
  press(Qt::Key_Down);
  EXPECT_NE(state_.query(), first);
  press(Qt::Key_Comma);
  EXPECT_EQ(state_.query(), first);
}

TEST_F(DebuggingTest, InAnExactSelfJoinTheTableHasTheStepsOfTheTrace) {
  open(make_workload(nullptr, test::clustered(20, 4, 1)), 1, "exact");
  type(find<QWidget>("Go to a query"), "15");
  ASSERT_EQ(state_.run()->trace().work.distances(), 19);
  EXPECT_EQ(find<QTableView>("Queries")->model()->index(15, QueryModel::kSteps).data(), "19");
}

TEST_F(DebuggingTest, GoesToAQueryByRowOrNameWhichStaysText) {
  const VectorSetPtr rows = test::clustered(20, 4, 1);
  std::vector<std::string> names(20);
  for (int row = 0; row < 20; ++row) names[row] = "item " + std::to_string(row);
  names[12] = "<b>Teapot</b>";
  open(make_workload(nullptr, share(rows->with_texts(ColumnRole::kName, names))));
  type(find<QWidget>("Go to a query"), "5");
  EXPECT_EQ(text_of("Query"), "Query 5");
  type(find<QWidget>("Go to a query"), "teapot");
  EXPECT_EQ(state_.query(), 12);
  const QModelIndex cell = find<QTableView>("Queries")->currentIndex();
  EXPECT_EQ(cell.data().toString(), "<b>Teapot</b>");
  EXPECT_THAT(cell.data(Qt::ToolTipRole).toString().toStdString(), HasSubstr("&lt;b&gt;Teapot"));
  type(find<QWidget>("Go to a query"), "kettle");
  EXPECT_THAT(text_of("Status"), HasSubstr("No query"));
}

TEST_F(DebuggingTest, ASwitchTakesAlongWhatItNeedsAndBuildsItsIndex) {
  EXPECT_FALSE(state_.project()->built_index(state_.spec(), IndexRole::kData));
  show_tab("Set-up");
  click("Index: Separate");
  EXPECT_EQ(text_of("Also changed"), "To make that work, Sharing is now None.");
  EXPECT_EQ(state_.config(), find_preset("inlj").config);
  EXPECT_THAT(text_of("Index figures: Data"), HasSubstr("degree"));
  click("Hybrid: Adaptive");
  EXPECT_EQ(state_.config(), find_preset("mi-adapt").config);
  EXPECT_THAT(text_of("Also changed"), HasSubstr("Index is now Merged"));
  click("Hybrid: Force");
  EXPECT_ANY_THROW(std::ignore = text_of("Also changed"));
  click("Build the index: Queries");
  EXPECT_TRUE(state_.project()->built_index(state_.spec(), IndexRole::kQueries));
  click("Graph: HNSW");
  EXPECT_EQ(state_.run()->inputs.index->options.kind, IndexKind::kHnsw);
  EXPECT_EQ(state_.join().run()->inputs.index->options.kind, IndexKind::kHnsw);
}

TEST_F(DebuggingTest, SharingShowsTheFamilyAndPlaysTheJoinInOrder) {
  open_tab(2);
  click("Turn on soft sharing");
  const QueryTree& tree = *state_.inputs()->tree;
  EXPECT_FALSE(map().cloud()->links.empty());
  const RowId child =
      *std::ranges::find_if(tree.order, [&](RowId q) { return tree.parent[q] != kNoRow; });
  state_.select_query(child);
  settle();
  const Trace cold =
      trace_query(*state_.inputs(), state_.config(), state_.threshold(), child, true);
  EXPECT_THAT(text_of("Saving"),
              HasSubstr("cold start computes " + std::to_string(cold.work.distances())));
  EXPECT_THAT(text_of("Inheritance"), HasSubstr("query " + std::to_string(tree.parent[child])));
  click("Go to the parent");
  EXPECT_EQ(state_.query(), tree.parent[child]);
  press(Qt::Key_D);
  EXPECT_EQ(state_.query(), tree.children[tree.parent[child]].front());

  std::vector<std::ptrdiff_t> places;
  const auto watch = QObject::connect(&state_, &AppState::query_changed, [&] {
    places.push_back(std::ranges::find(tree.order, state_.query()) - tree.order.begin());
  });
  head().set_speed(250);
  auto* play = find<QAbstractButton>("Play the whole join");
  QTest::mouseClick(play, Qt::LeftButton);
  test::wait_until([&] { return !play->isChecked(); });
  QObject::disconnect(watch);
  EXPECT_TRUE(std::ranges::is_sorted(places));
  EXPECT_EQ(state_.query(), tree.order.back());
}

TEST_F(DebuggingTest, GraphHealthSelectsTheNodesBehindABarOrAFault) {
  open_tab(3);
  const Index& index = *state_.inputs()->index;
  auto* chart = find<ChartView>("Degree histogram");
  const auto& bars = chart->chart().series.front().points;
  const auto tallest = std::ranges::max_element(bars, {}, &ChartPoint::y);
  const std::size_t nodes = nodes_of_degree(index.graph, tallest->id.value()).size();
  click(chart, chart->place_of(0, tallest - bars.begin()).toPoint());
  EXPECT_EQ(state_.selection().queries.size() + state_.selection().data.size(), nodes);

  const GraphHealth health = check_health(state_.workload(), index);
  ASSERT_FALSE(health.without_data_neighbour.empty());
  click("Queries without a data neighbour");
  EXPECT_EQ(state_.selection().queries, health.without_data_neighbour);
}

}  // namespace
}  // namespace joinscope
