#include <QLineEdit>

#include "core/api/experiments.hpp"
#include "core/api/studies.hpp"
#include "core/join/exact/exact.hpp"
#include "core/project/file/project_file.hpp"
#include "tests/ui/analyse/analyse_test.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/theme.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;

const QString kQueueChart = "Over queue sizes 8 to 512";
const QString kScoreChart = "Out-of-distribution scores";

TEST_F(Analyse, HistogramCountsTheEnginesScoresAndABarLeadsToItsQueries) {
  const auto scores = state_.project()->prepare(state_.spec().with(preset("mi"))).ood;
  const std::vector<ChartPoint> bars = points(kScoreChart, "OOD: hybrid search");
  double flagged = points(kScoreChart, "No data neighbour: always OOD").at(0).y;
  EXPECT_EQ(flagged, std::ranges::count(*scores, false, &OodScore::has_data_neighbour));
  for (const ChartPoint& bar : bars) flagged += bar.y;
  EXPECT_DOUBLE_EQ(flagged / 120, ood_ratio(workload(), *scores, 1.5));

  click_point(kScoreChart, place_of(kScoreChart, "OOD: hybrid search"), bars.size() - 1);
  EXPECT_EQ(state_.selection().queries.size(), bars.back().y);
  EXPECT_THAT(state_.selection().queries, testing::Contains(state_.query()));
  EXPECT_GT((*scores)[state_.query()].value(), bars.back().x_extent->low);
  EXPECT_THAT(text_of("Finding of The selected query's score"),
              HasSubstr("Query " + std::to_string(state_.query()) + " scores"));
  const auto& drawn = find<ChartView>("The selected query's score")->chart().series;
  const auto d1 = std::ranges::find_if(
      drawn, [](const auto& one) { return one.name.startsWith("Query to its"); });
  EXPECT_FLOAT_EQ(static_cast<float>(d1->points.back().x), std::sqrt((*scores)[state_.query()].d1));

  click("Explore the selected query");
  EXPECT_EQ(state_.workspace(), Workspace::kExplore);
  EXPECT_EQ(state_.run()->trace().query, state_.query());
}

TEST_F(Analyse, DraggingTheCutoffRunsTheAdaptiveJoinThatWasForetold) {
  auto* view = find<ChartView>(kScoreChart);
  const ChartLayout& layout = view->chart_layout();
  const int y = qRound(layout.plot.center().y());
  const QPoint from(qRound(layout.x.pixel(1.5)), y);
  const QPoint to = from + QPoint(120, 0);
  const double wanted = layout.x.value(to.x());
  drag(view, {from, to});
  settle();
  const JoinRun& run = *state_.join().run();
  EXPECT_EQ(run.config.as_walk().hybrid, Hybrid::kAdaptive);
  EXPECT_NEAR(run.config.as_walk().ood_cutoff, wanted, 0.006);
  const ChartPoint foretold = points("What the cut-off buys", "This cut-off").at(0);
  EXPECT_DOUBLE_EQ(foretold.x * 120, static_cast<double>(run.result.stats.distances));
  EXPECT_EQ(foretold.y, state_.join().recall()->value);
}

TEST_F(Analyse, ADotIsAQuerysRecallAndAClickSelectsIt) {
  const QString chart = "Does the score predict trouble?";
  const std::vector<ChartPoint> dots = points(chart, "BFS, one query");
  const auto lone =
      std::ranges::find_if(dots, [](const ChartPoint& dot) { return dot.y > 0 && dot.y < 0.9; });
  ASSERT_NE(lone, dots.end());
  click_point(chart, place_of(chart, "BFS, one query"), lone - dots.begin());
  const RowId query = state_.query();
  EXPECT_TRUE(lone->tip.startsWith(QString("Query %1\n").arg(query)));
  EXPECT_EQ(lone->y, measure_recall(join(preset("mi")).pairs.of(query),
                                    exact_matches(workload(), state_.threshold(), query))
                         .value());
}

TEST_F(Analyse, CurvesHoldTheEnginesNumbersAndAClickLoadsAPointsSettings) {
  show("Latency and recall");
  choose("Cost", "Distance computations");
  const std::vector<ChartPoint> curve = points(kQueueChart, "MI+Adapt");
  ASSERT_EQ(curve.size(), kSweptBeams.size());
  Method config = preset("mi-adapt");
  for (std::size_t i = 0; i < curve.size(); ++i) {
    config.walk().hybrid_beam = kSweptBeams.at(i);
    const JoinResult result = join(config);
    EXPECT_EQ(curve[i].x, static_cast<double>(result.stats.distances) / 120);
    EXPECT_EQ(curve[i].y, recall_of(result));
  }
  EXPECT_EQ(points("Over convergence thresholds 1 to 64", "SWS").size(),
            kSweptConvergences.size() + 1);
  EXPECT_EQ(points(kQueueChart, "Pareto front").back().y, 1);
  EXPECT_THAT(text_of("How it was measured"),
              testing::AllOf(HasSubstr("median"), HasSubstr("thread")));

  click_point(kQueueChart, place_of(kQueueChart, "MI+Adapt"), 2);
  EXPECT_EQ(describe(state_.config()), "mi-adapt --hybrid-beam 32");
  EXPECT_EQ(points(kQueueChart, "Current").at(0).x, curve[2].x);
  click(find<QWidget>("Bridge through queries"), {8, 8});
  EXPECT_EQ(points(kQueueChart, "Current").at(0).y, recall_of(join(state_.config())));
  EXPECT_EQ(points(kQueueChart, "MI+Adapt, bridge").size(), kSweptBeams.size());
}

TEST_F(Analyse, ASweepFillsInCanBeStoppedAndGoesOn) {
  begin("Latency and recall");
  const auto stop_at_first_point = QObject::connect(
      &jobs_, &Jobs::changed, window_.get(),
      [this] {
        if (points(kQueueChart, "MI").empty() || jobs_.status().empty()) return;
        EXPECT_EQ(find<QAbstractButton>("Run")->text(), "Stop");
        jobs_.cancel_all();
      },
      Qt::QueuedConnection);
  wait_until([this] { return find<QAbstractButton>("Run")->text() == "Continue"; });
  QObject::disconnect(stop_at_first_point);
  settle();
  EXPECT_THAT(points(kQueueChart, "MI").size(), testing::AllOf(testing::Ge(1), testing::Lt(7)));
  const double first_time = points(kQueueChart, "MI").back().x;
  click("Run");
  ASSERT_EQ(points(kQueueChart, "MI").size(), 7);
  EXPECT_EQ(points(kQueueChart, "MI").at(5).x, first_time);
}

TEST_F(Analyse, PinsOutliveAChangeOfIndexAndAProjectFile) {
  show("Across thresholds");
  type(find<QLineEdit>("Thresholds"), QString::number(state_.threshold()));
  const double nsg_time = points("Time", "MI").at(0).y;
  click("Pin");
  click("Graph: HNSW");
  EXPECT_EQ(state_.spec().index.kind, IndexKind::kHnsw);
  EXPECT_NE(points("Time", "MI").at(0).y, nsg_time);
  EXPECT_EQ(points("Time", "Pinned: NSG").at(0).y, nsg_time);

  const TempFolder folder;
  save_project(folder / "pins.joinscope", state_.document());
  open(opened_gap());
  EXPECT_TRUE(points("Time", "Pinned: NSG").empty());
  open(open_project({.project_file = folder / "pins.joinscope", .no_cache = true}));
  EXPECT_EQ(points("Time", "Pinned: NSG").at(0).y, nsg_time);
  click("Remove the pin NSG");
  EXPECT_TRUE(points("Time", "Pinned: NSG").empty());
}

TEST_F(Analyse, ThresholdChartsFollowTheEngineAndExport) {
  show("Across thresholds");
  const QString cache_chart = "Memory of the work-sharing cache";
  const std::vector<ChartPoint> sizes = points("Join size", "Exact");
  ASSERT_GE(sizes.size(), 3);
  for (const ChartPoint& size : sizes) EXPECT_EQ(size.y, brute_force(workload(), size.x).size());
  const ChartPoint cache = points(cache_chart, "HWS").back();
  EXPECT_EQ(cache.y, join(preset("hws"), cache.x).stats.cache_bytes);

  answer_with_path(in_folder("runs"));
  click("Export runs…");
  const std::string runs = read_text(folder_ / "runs.csv");
  EXPECT_THAT(runs, testing::StartsWith(sweep_csv_header()));
  EXPECT_EQ(std::ranges::count(runs, '\n'), 1 + sizes.size() * kPaperMethods.size());
  export_chart("Join size", 0, "size.png");
  EXPECT_GT(count_pixels(QImage(in_folder("size.png")), theme().method_style("inlj").colour), 50);

  click_point(cache_chart, place_of(cache_chart, "HWS"), points(cache_chart, "HWS").size() - 1);
  EXPECT_EQ(state_.threshold(), cache.x);
  EXPECT_EQ(state_.config(), preset("hws"));
}

TEST_F(Analyse, AnExportKeepsToItsFormatAndSparesTheOpenedFile) {
  export_chart(kScoreChart, 1, "scores");
  EXPECT_THAT(read_text(folder_ / "scores.csv"), testing::StartsWith("series,"));
  for (const auto& [place, name] : {std::pair(0, "chart.eps"), std::pair(1, "chart.pdf")}) {
    export_chart(kScoreChart, place, name);
    EXPECT_THAT(text_of("Notice"), HasSubstr(name));
    EXPECT_FALSE(exists(folder_ / name));
  }

  const std::string rows = "0,0\n1,0\n0,2\n5,5\n6,5\n";
  open(open_project({.data = {folder_.write("rows.csv", rows)}, .no_cache = true}));
  click("Analyse");
  answer_with(QMessageBox::Yes);
  export_chart(kScoreChart, 1, "rows.csv");
  EXPECT_THAT(text_of("Notice"), HasSubstr("which is an input"));
  EXPECT_EQ(read_text(folder_ / "rows.csv"), rows);
}

TEST_F(Analyse, AStoppedStudyWaitsUntilItIsContinued) {
  begin("Query by query");
  ASSERT_EQ(find<QAbstractButton>("Run")->text(), "Stop");
  click("Run");
  theme().set_dark(true);
  settle();
  EXPECT_EQ(find<QAbstractButton>("Run")->text(), "Continue");
  EXPECT_TRUE(points("Work against recall", "Queries").empty());
  click("Run");
  EXPECT_FALSE(points("Work against recall", "Queries").empty());
}

TEST_F(Analyse, HeadlinesKeepToTheTargetAndToTheSwitchesInUse) {
  EXPECT_THAT(text_of("Finding of What the cut-off buys"),
              testing::StartsWith("Not the method in use"));
  Method narrow = preset("mi-hybrid");
  narrow.walk().hybrid_beam = 2;
  state_.set_config(narrow);
  type(find<QWidget>("Target recall"), "100");
  show("Across thresholds");
  type(find<QWidget>("Thresholds"), QString::number(state_.threshold()));
  EXPECT_THAT(text_of("Finding of Time"), testing::Not(testing::HasSubstr("MI: up to")));
  const auto& curves = find<ChartView>("Join size")->chart().series;
  EXPECT_TRUE(std::ranges::any_of(
      curves, [](const ChartSeries& curve) { return curve.name.endsWith("hybrid beam 2"); }));
  type(find<QWidget>("Target recall"), "0");
  EXPECT_THAT(text_of("Finding of Time"), testing::HasSubstr("MI: up to"));
}

TEST_F(Analyse, EachCellHoldsAndSelectsItsQueries) {
  show("Query by query");
  choose("Compare", "SWS");
  choose("Baseline", "HWS");
  const JoinResult soft = join(preset("sws"));
  const JoinResult hard = join(preset("hws"));
  std::vector<RowId> cheaper;
  for (RowId query = 0; query < 120; ++query) {
    const bool same = soft.pairs.of(query).size() == hard.pairs.of(query).size();
    if (same && soft.work[query].distances() < hard.work[query].distances())
      cheaper.push_back(query);
  }
  ASSERT_FALSE(cheaper.empty());
  EXPECT_EQ(points("Work against recall", "Queries").at(1).label.toULong(), cheaper.size());
  click_point("Work against recall", 0, 1);
  EXPECT_EQ(state_.selection().queries, cheaper);
  EXPECT_EQ(points("Best distance so far", "SWS").back().y,
            trace_approach(state_.project()->prepare(state_.spec().with(preset("sws"))),
                           preset("sws"), state_.threshold(), cheaper)
                .points.back()
                .median);
  double bucketed = 0;
  for (const ChartPoint& bar : points("Matches per query", "True")) bucketed += bar.y;
  EXPECT_EQ(bucketed, 120);
}

TEST_F(Analyse, PhasesOfflineCostAndScalingShowTheirMeasurements) {
  show("Offline cost");
  for (const char* off : {"Time MI+Adapt", "Time HWS", "Time SWS"})
    click(find<QWidget>(off), {8, 8});
  EXPECT_EQ(points("Size of the graphs", "Merged index").at(0).x,
            state_.project()->index(state_.spec(), IndexRole::kMerged)->graph.bytes());
  EXPECT_EQ(points("Build time", "Data index").at(0).x,
            state_.project()->index(state_.spec(), IndexRole::kData)->build_seconds);
  click("Time the builds");
  EXPECT_THAT(points("Build time", "Data index").at(0).tip.toStdString(), HasSubstr("over 3 runs"));

  show("Where the time goes");
  const std::vector<ChartPoint> greedy = points("At the current threshold", "Greedy");
  ASSERT_EQ(greedy.size(), 2);
  EXPECT_GT(greedy[1].x, 0);
  EXPECT_EQ(points("At the current threshold", "Expansion").at(1).x_extent->low, greedy[1].x);

  show("Scaling");
  const std::vector<ChartPoint> growth = points("Distance computations", "INLJ");
  ASSERT_EQ(growth.size(), 5);
  EXPECT_EQ(growth[1].x, 75);
  EXPECT_EQ(growth[4].y, static_cast<double>(join(preset("inlj")).stats.distances) / 120);
}

TEST_F(Analyse, EveryExperimentCopesWithATinySelfJoinWithoutMatches) {
  int complaints = 0;
  QObject::connect(&state_, &AppState::noticed, window_.get(),
                   [&](const QString&, Severity severity) {
                     complaints += severity == Severity::kInfo ? 0 : 1;
                   });
  for (const std::size_t rows : {1, 20}) {
    show("OOD scores");
    open(make_workload(nullptr, clustered(rows, 3, 1)), 0.0);
    auto* list = find<QListWidget>("Experiments");
    show("Offline cost");
    for (const char* off : {"Time MI", "Time SWS", "Time INLJ"}) click(find<QWidget>(off), {8, 8});
    for (int row = 0; row < list->count(); ++row) {
      show(list->item(row)->text());
      EXPECT_EQ(find<QAbstractButton>("Run")->text(), "Run again");
    }
  }
  EXPECT_EQ(complaints, 0);
}

TEST_F(Analyse, OneChartCanHaveAllTheRoom) {
  const auto* chart = find<ChartView>(kScoreChart);
  const QSize usual = chart->size();
  click("Enlarge " + kScoreChart);
  EXPECT_GT(chart->width(), 2 * usual.width());
  EXPECT_GT(chart->height(), 2 * usual.height());
  click("Enlarge " + kScoreChart);
  EXPECT_EQ(chart->size(), usual);
}

TEST_F(Analyse, WithoutItsRailEveryExperimentIsStillInReach) {
  press(Qt::Key_S);
  EXPECT_THROW((void)find<QListWidget>("Experiments"), std::runtime_error);
  choose("Experiment", "Query by query");
  EXPECT_FALSE(points("Work against recall", "Queries").empty());
  press(Qt::Key_PageDown);
  EXPECT_FALSE(points("Size of the graphs", "Merged index").empty());
}

TEST_F(Analyse, TheKeyboardReachesABarsQueries) {
  find<QWidget>("Cut-off")->setFocus();
  press(Qt::Key_Tab);
  EXPECT_EQ(QApplication::focusWidget()->accessibleName().toStdString(), "Run");
  press(Qt::Key_Tab);
  ASSERT_EQ(QApplication::focusWidget()->accessibleName().toStdString(), kScoreChart.toStdString());
  press(Qt::Key_Right);
  press(Qt::Key_Right);
  press(Qt::Key_Return);
  ASSERT_FALSE(state_.selection().queries.empty());
  EXPECT_TRUE(
      find<ChartView>(kScoreChart)->accessibleDescription().startsWith(state_.selection().title));
}

}  // namespace
}  // namespace joinscope::test
