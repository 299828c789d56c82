#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QSpinBox>

#include "core/api/project.hpp"
#include "core/api/rows.hpp"
#include "core/api/samples.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/centred_view.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/narration.hpp"

namespace joinscope {
namespace {

using testing::HasSubstr;

/// The window on a saved hnswlib index with few edges and none to one row, asked for the top 10.
class TopKTest : public test::WindowTest {
 protected:
  TopKTest() {
    const RawSets sets = generate({.queries = 60, .data = 1500, .dimension = 24});
    Graph graph = build_index(Space({sets.data}),
                              {.kind = IndexKind::kHnsw, .hnsw_links = 3, .hnsw_beam = 20})
                      .graph;
    EdgeLists lists = graph.edges.to_lists();
    for (auto& list : lists) std::erase(list, graph.entry == 7 ? 8 : 7);
    graph.edges = Adjacency(lists);
    const SetInfo info{.saved = {Library::kHnswlib, 10}};
    std::vector<std::string> names(1500);
    for (int row = 0; row < 1500; ++row) names[row] = "text number " + std::to_string(row) + ".";
    open(open_loaded({.no_cache = true},
                     {{share(sets.data->with_info(info).with_texts(ColumnRole::kName, names)),
                       std::make_shared<const Graph>(graph)},
                      {sets.queries}}));
    press(Qt::Key_K, Qt::ControlModifier);
  }
};

TEST_F(TopKTest, FromAMissingNeighbourToTheLeastEf) {
  EXPECT_EQ(find<QSpinBox>("ef")->value(), 10);
  EXPECT_EQ(find<QComboBox>("Method")->currentText(), "Graph search");
  EXPECT_THAT(text_of("Shortfall"), HasSubstr("true top 10"));
  press(Qt::Key_W);
  const std::size_t missed = state_.run()->missed.size();
  ASSERT_GT(missed, 0);
  EXPECT_THAT(text_of("Fix"), HasSubstr("Set ef to"));
  click("Apply the fix");
  EXPECT_GT(find<QSpinBox>("ef")->value(), 10);
  EXPECT_LT(state_.run()->missed.size(), missed);
  for (std::size_t step = 0; step < state_.run()->trace().events.size(); ++step)
    EXPECT_THAT(narrate(*state_.run(), step).toStdString(),
                testing::Not(testing::AnyOf(HasSubstr("range"), HasSubstr("threshold"))));

  click("Find the ef that is enough");
  EXPECT_GE(state_.join().recall()->value, 0.99);
  press(Qt::Key_K, Qt::ControlModifier);
  EXPECT_FALSE(state_.spec().is_nearest());
  EXPECT_EQ(state_.config().as_walk().ef, 0) << "the threshold has its own method back";
}

TEST_F(TopKTest, AnyRowCanBeAskedAboutAndAnyVectorSearchedFor) {
  const RowId far = exact_nearest(state_.workload(), state_.query(), 412).back().row;
  type(find<QLineEdit>("Ask about a row"), QString("number %1.").arg(far));
  EXPECT_THAT(text_of("Where the row stands"), HasSubstr("412th nearest"));

  QApplication::clipboard()->setText("array([1, 2, ..., 3])");
  action("Paste a query vector")->trigger();
  settle();
  EXPECT_THAT(text_of("Notice"), HasSubstr("cut short"));
  QApplication::clipboard()->setText("tensor([" + QString("0.25, ").repeated(23) +
                                     "-1e-2], dtype=torch.float32)");
  action("Paste a query vector")->trigger();
  settle();
  EXPECT_EQ(state_.workload().queries->value(0, 23), -0.01F);
  EXPECT_EQ(state_.run()->trace().matches.size(), 10);
  action("Undo the last change")->trigger();
  settle();
  EXPECT_EQ(state_.workload().queries->rows(), 60);
}

TEST_F(TopKTest, TheAuditOpensAnExampleAndItsAdviceMendsTheRecall) {
  press(Qt::Key_7, Qt::ControlModifier);
  EXPECT_THAT(text_of("Line to change: The recall is too low"), HasSubstr("index.set_ef("));
  const std::string verdict = text_of("Audit verdict");
  click("Example: Rows that do not find themselves");
  EXPECT_EQ(state_.workspace(), Workspace::kExplore);
  EXPECT_THAT(text_of("Where the row stands"),
              HasSubstr("1st nearest, at 0, and this search misses it"));
  press(Qt::Key_7, Qt::ControlModifier);
  EXPECT_EQ(text_of("Audit verdict"), verdict);
  click("Mend: The recall is too low");
  EXPECT_THROW((void)text_of("Line to change: The recall is too low"), std::runtime_error);
}

TEST_F(TopKTest, AnExampleIsADetourFromWhichAnalyseGetsTheQueriesBack) {
  const Work before = state_.work();
  const RowId query = state_.query();
  click("Audit");
  click("Example: Rows that do not find themselves");
  EXPECT_THAT(text_of("Detour"), HasSubstr("one search, for the vector of row"));
  click("Back to your queries");
  EXPECT_EQ(state_.work().catalog, before.catalog);
  EXPECT_EQ(state_.query(), query);
  click("Audit");
  click("Example: Rows that do not find themselves");
  QTest::keyClick(window_.get(), Qt::Key_4, Qt::ControlModifier);
  EXPECT_EQ(state_.workspace(), Workspace::kAnalyse);
  EXPECT_EQ(state_.workload().queries->rows(), 60);
}

TEST_F(TopKTest, TheNoticeOfUnreachableRowsGoesWithTheGraph) {
  click("All notices");
  EXPECT_THAT(text_of("Notice"), HasSubstr("unreachable"));
  show_tab("Set-up");
  click("Graph: NSG");
  EXPECT_ANY_THROW(std::ignore = text_of("Notice"));
  click("Graph: Imported");
  if (find<QPushButton>("All notices")->text() != "Less") click("All notices");
  EXPECT_THAT(text_of("Notice"), HasSubstr("unreachable"));
}

TEST_F(TopKTest, BuildSettingsSweepTheMOfAnHnswlibIndex) {
  click("Analyse");
  auto* list = find<QListWidget>("Experiments");
  click(list->viewport(),
        list->visualItemRect(list->findItems("Build settings", Qt::MatchExactly).at(0)).center());
  EXPECT_THAT(find<ChartView>("Recall")->chart().x.title.toStdString(), HasSubstr("M"));
}

TEST_F(TopKTest, CompareSetsAWiderBeamBesideIt) {
  press(Qt::Key_3, Qt::ControlModifier);
  EXPECT_EQ(find<QSpinBox>("ef B")->value(), 40);
  EXPECT_GT(std::stod(text_of("B: Recall")), std::stod(text_of("A: Recall")));
  press(Qt::Key_1, Qt::ControlModifier);
  EXPECT_FALSE(state_.spec().is_nearest()) << "Results is about a threshold";
}

using InnerProductTest = test::WindowTest;

TEST_F(InnerProductTest, EveryWorkspaceCopesWithNegativeDistances) {
  open(document_of(
      make_workload(test::clustered(40, 8, 1), test::clustered(400, 8, 2), Metric::kProduct)));
  EXPECT_LT(state_.threshold(), 0);
  EXPECT_GT(state_.join().run()->result.pairs.size(), 0);
  for (const Qt::Key key : {Qt::Key_1, Qt::Key_3, Qt::Key_4, Qt::Key_5, Qt::Key_7, Qt::Key_2}) {
    press(key, Qt::ControlModifier);
    EXPECT_THROW((void)text_of("Notice"), std::runtime_error) << key;
  }
  EXPECT_LT(state_.run()->trace().matches.at(0).distance, 0);
}

}  // namespace

}  // namespace joinscope
