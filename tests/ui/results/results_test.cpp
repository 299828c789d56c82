#include <gmock/gmock.h>

#include <fmt/format.h>
#include <QHeaderView>
#include <QLineEdit>
#include <QListView>
#include <QTableView>
#include <QTest>
#include <QTextEdit>

#include "core/api/files.hpp"
#include "core/api/thresholds.hpp"
#include "core/io/arrays/npy.hpp"
#include "core/support/random.hpp"
#include "tests/support/catalogues.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;

class Results : public WindowTest {
 protected:
  /// Thirty rows, 10 apart. The first five have a longer twin, at 0.5, 1, 1.5, 2 and 2.5.
  void drop_texts() {
    std::string table = "text,label,x,y\n";
    for (int i = 0; i < 30; ++i)
      table += fmt::format("<b>note</b> {} of many,old,{},0.25\n", i, 10 * i);
    for (int i = 0; i < 5; ++i)
      table += fmt::format("<b>note</b> {} of very many,new,{},{}\n", i, 10 * i, 0.75 + 0.5 * i);
    drop({QString::fromStdString(folder_.write("notes.csv", table))});
  }
  void show_table(int table) { click(find<Segmented>("Tables")->button(table)); }
  [[nodiscard]] QAbstractItemModel& table() const { return *find<QTableView>("Results")->model(); }
  [[nodiscard]] std::string cell(int row, int column) const {
    return table().index(row, column).data().toString().toStdString();
  }
  [[nodiscard]] std::string records() const {
    return find<QTextEdit>("Pair: records")->toPlainText().toStdString();
  }
  QString file(const std::string& name, const std::string& content) {
    return QString::fromStdString(folder_.write(name, content));
  }
  void sort_by(int column) {
    QHeaderView* header = find<QTableView>("Results")->horizontalHeader();
    click(header->viewport(), {header->sectionViewportPosition(column) + 20, 8});
  }
};

TEST_F(Results, ADroppedFileGivesItsDuplicatesAndACleanSetWithoutAnIndex) {
  drop_texts();
  EXPECT_EQ(state_.workspace(), Workspace::kResults);
  EXPECT_THAT(text_of("Summary"), HasSubstr("5 of 35 rows are duplicates"));
  EXPECT_THAT(records(), HasSubstr("<b>note</b> 0 of very many"));
  EXPECT_FALSE(state_.project()->has_index(state_.spec(), IndexRole::kData));
  EXPECT_FALSE(state_.unsaved());

  choose("Which row to keep", "Keep the longest");
  run_with_path("Export the clean set…", in_folder("clean.npy"));
  const VectorSetPtr clean = read_set({folder_ / "clean.npy"}).set;
  EXPECT_EQ(clean->rows(), 30);
  EXPECT_EQ(clean->names().strings().back(), "<b>note</b> 4 of very many");
  run_with_path("Export a report…", in_folder("report.html"));
  EXPECT_THAT(read_text(folder_ / "report.html"), HasSubstr("--keep longest"));
}

TEST_F(Results, RowsThatDoNotFitAreJoinedFromDiskAndEveryWorkspaceOpens) {
  constexpr std::size_t kWidth = 8192;
  Random random(1);
  std::vector<float> rows(1200 * kWidth);
  for (float& value : rows) value = static_cast<float>(random.uniform());
  std::copy_n(rows.begin(), 3 * kWidth, rows.end() - 3 * kWidth);
  jobs_.set_memory(std::size_t{64} << 20U, {});
  drop({file("large.npy",
             npy_header(Scalar::kFloat32, std::vector<std::uint64_t>{1200, kWidth}) +
                 std::string(reinterpret_cast<const char*>(rows.data()), 4 * rows.size()))});
  ASSERT_NE(state_.workload().data->on_disk(), nullptr);
  state_.set_threshold(1);
  settle();
  EXPECT_THAT(text_of("Summary"), HasSubstr("3 of 1,200 rows are duplicates"));
  EXPECT_THAT(text_of("Notice"), HasSubstr("need a graph, which does not fit"));
  EXPECT_EQ(table().rowCount(), 3);
  EXPECT_TRUE(state_.projections().projection()->of_sample);
  for (const char* workspace : {"Explore", "Compare", "Analyse", "Sets", "Audit", "Results"}) {
    click(workspace);
    settle();
    EXPECT_FALSE(state_.project()->has_index(state_.spec(), IndexRole::kData));
  }
}

TEST_F(Results, AVeryLongTableReachesItsLastLine) {
  std::string table = "x,y\n";
  for (int i = 0; i < 730; ++i) table += fmt::format("{}.5,0.25\n", i);
  drop({QString::fromStdString(folder_.write("line.csv", table))});
  state_.set_threshold(2000);
  constexpr int kPairs = 730 * 729 / 2;
  ASSERT_TRUE(QTest::qWaitFor([&] { return this->table().rowCount() == kPairs; }, 120'000));
  EXPECT_THAT((std::array{cell(kPairs - 1, 0), cell(kPairs - 1, 1), cell(kPairs - 1, 2)}),
              testing::UnorderedElementsAre("0", "729", testing::StartsWith("729")));
}

TEST_F(Results, TablesSortAndSearchAndAPairLeadsToItsStep) {
  drop_texts();
  EXPECT_EQ(cell(0, 3), "30");
  sort_by(0);
  EXPECT_EQ(cell(0, 3), "34");
  type(find<QLineEdit>("Search the table"), "2 OF VERY");
  ASSERT_EQ(table().rowCount(), 1);
  show_table(1);
  EXPECT_EQ(find<QListView>("Gallery")->model()->rowCount(), 2);
  show_table(3);
  EXPECT_EQ(cell(0, 0), "new");
  EXPECT_EQ(cell(0, 3), "100%");
  show_table(0);
  click("Pair: Show in Explore");
  EXPECT_EQ(state_.workspace(), Workspace::kExplore);
  EXPECT_EQ(state_.query(), 2);
  const TraceEvent& event = state_.run()->trace().events.at(state_.play_head().step());
  EXPECT_EQ(event.kind, EventKind::kMatch);
  EXPECT_EQ(event.node, 32);
  state_.select_query(32);
  settle();
  EXPECT_THAT(text_of("The query's figures"), HasSubstr("1 of 1 found"));
}

TEST_F(Results, AnIdPastTheSignedRangeReadsAsItWasWrittenHereAndInExplore) {
  const SetInfo info{.ids = {7, -1}, .unsigned_ids = true};
  open(make_workload(nullptr, share(set_of({{0.5F}, {1}})->with_info(info))), 1, "exact");
  type(find<QLineEdit>("Go to a query"), "18446744073709551615");
  EXPECT_EQ(text_of("Query"), "Query 18446744073709551615");
  press(Qt::Key_1, Qt::ControlModifier);
  EXPECT_EQ(cell(0, 2), "18446744073709551615");
}

TEST_F(Results, DraggingTheLineTightensWithoutAnotherJoin) {
  drop_texts();
  auto* chart = find<ChartView>("Distances to the nearest row");
  const auto at = [&](double distance) {
    return QPoint(qRound(chart->chart_layout().x.pixel(distance)), chart->height() / 2);
  };
  drag(chart, {at(state_.threshold()), at(1.25)});
  settle();
  EXPECT_TRUE(state_.join().run()->outcome.narrowed);
  EXPECT_EQ(table().rowCount(), 2);
  press(Qt::Key_R);
  EXPECT_THAT(text_of("Pair: heading"), HasSubstr("distance 1.5"));
}

TEST_F(Results, NegativeDistancesOfTheInnerProductSortAndCanBeDraggedTo) {
  // The query's products with the rows are 0.5, 4, 2 and 8.
  open(make_workload(set_of({{1, 0}, {0, 1}}), set_of({{0.5F, -1}, {4, -1}, {2, -1}, {8, -1}}),
                     Metric::kProduct),
       1, "exact");
  press(Qt::Key_1, Qt::ControlModifier);
  const auto matches = [&] {
    std::string rows;
    for (int row = 0; row < table().rowCount(); ++row) rows += cell(row, 2);
    return rows;
  };
  EXPECT_EQ(matches(), "3120");
  sort_by(0);
  EXPECT_EQ(matches(), "0213");

  auto* chart = find<ChartView>("Distances to the nearest row");
  const auto at = [&](double distance) {
    return QPoint(qRound(chart->chart_layout().x.pixel(distance)), chart->height() / 2);
  };
  drag(chart, {at(1), at(-2)});
  settle();
  EXPECT_NEAR(state_.threshold(), -2, 0.2);
  EXPECT_EQ(matches(), "13");
}

TEST_F(Results, AThresholdOfZeroOffersToMatchExactCopies) {
  drop({QString::fromStdString(folder_.write("copies.csv", "x,y\n1,2\n1,2\n5,5\n"))});
  type(find<QWidget>("Threshold"), "0");
  EXPECT_THAT(text_of("Shortfall"), HasSubstr("nothing is nearer than 0"));
  click("Match exact copies");
  EXPECT_EQ(table().rowCount(), 1);
  EXPECT_ANY_THROW(std::ignore = text_of("Shortfall"));
}

TEST_F(Results, MarksGiveAThresholdAndAreSavedAndUndoneLikeOverrides) {
  drop_texts();
  const JoinRunPtr run = state_.join().run();
  for (const int line : {4, 3, 0}) {
    find<QTableView>("Results")->selectRow(line);
    if (line > 0) click(line == 4 ? "Pair: Different" : "Pair: Same");
  }
  click(find<QWidget>("Pair: second kept"), {6, 8});
  EXPECT_EQ(state_.join().run(), run);
  EXPECT_FALSE(find<QAbstractButton>("Pair: first kept")->isChecked());
  press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_TRUE(find<QAbstractButton>("Pair: first kept")->isChecked());
  EXPECT_TRUE(state_.unsaved());

  run_with_path("Save", in_folder("marked.joinscope"));
  drop({in_folder("marked.joinscope")});
  click("Use it");
  EXPECT_EQ(table().rowCount(), 4);
}

TEST_F(Results, AMarkIsObeyedInTheCleanSetTheGroupsAndThePairs) {
  drop_texts();
  press(Qt::Key_D);
  EXPECT_THAT(text_of("Summary"), HasSubstr("4 of 35 rows are duplicates"));
  run_with_path("Export the clean set…", in_folder("clean.csv"));
  EXPECT_THAT(read_text(folder_ / "clean.csv"),
              HasSubstr("<b>note</b> 0 of very many,new,0,0.75\n"));
  run_with_path("Export pairs…", in_folder("pairs.csv"));
  EXPECT_THAT(read_text(folder_ / "pairs.csv"),
              testing::AllOf(HasSubstr("\n1,31,"), testing::Not(HasSubstr("\n0,30,"))));
  show_table(1);
  EXPECT_EQ(table().rowCount(), 4);

  show_table(0);
  find<QTableView>("Results")->selectRow(4);
  press(Qt::Key_S);
  type(find<QWidget>("Threshold"), "0.1");
  EXPECT_THAT(text_of("Summary"), HasSubstr("1 of 35 rows are duplicates"));
}

TEST_F(Results, AReviewMovesTheThresholdAndUndoBringsThePairBack) {
  drop_texts();
  type(find<QWidget>("Threshold"), "1.25");
  press(Qt::Key_R);
  const std::string asked = records();
  EXPECT_THAT(text_of("Pair: third row"), HasSubstr("Runner-up"));
  press(Qt::Key_S);
  EXPECT_GT(state_.threshold(), 1.5);
  EXPECT_NE(records(), asked);
  press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_EQ(state_.threshold(), 1.25);
  EXPECT_EQ(records(), asked);
  press(Qt::Key_K);
  EXPECT_NE(records(), asked);
  EXPECT_TRUE(state_.catalog().verdicts.empty());
}

TEST_F(Results, TwoTablesOfTextsAreMatchedReviewedAndExported) {
  const Catalogues made = make_catalogues(80, 50);
  drop({file("left.csv", made.left),
        file("right.csv", made.right + "R999," + std::string(900, 'x') + ",1\n")});
  EXPECT_THAT(text_of("Summary"), HasSubstr("of the 80 rows of left.csv have a match"));
  EXPECT_ANY_THROW(std::ignore = find<QWidget>("Threshold"));
  press(Qt::Key_S);
  press(Qt::Key_D);
  ASSERT_EQ(state_.catalog().verdicts.size(), 2);
  run_with_path("Export the matches or suspect rows…", in_folder("matches.csv"));
  const std::string written = read_text(folder_ / "matches.csv");
  for (const Verdict& given : state_.catalog().verdicts) {
    const std::string start = fmt::format("\n{},{},", given.query, given.row);
    EXPECT_EQ(
        testing::Value(written, testing::ContainsRegex(start + (given.yes ? "[^,]*,match" : ""))),
        given.yes);
  }

  answer_with_path(file("known.csv", made.known));
  click("Known matches…");
  EXPECT_THAT(text_of("Quality of the matches"), HasSubstr("against 50 known matches"));
  // The pair that was called the same lay under the threshold, and is no known match.
  show_table(5);
  EXPECT_EQ(cell(0, 0), "false");
}

TEST_F(Results, TheUsualQuestionsAreOneChoiceEach) {
  drop({file(
      "splits.csv",
      "text,split\nthe red fox jumps,train\nThe red fox jumps!,train\nblue whales sing,train\n"
      "Blue whales sing.,test\ngreen tea leaves,test\nold oak table,train\n")});
  state_.set_threshold(0.1);
  settle();
  EXPECT_THAT(text_of("Summary"), HasSubstr("2 of 6 rows are duplicates"));
  EXPECT_EQ(table().headerData(0, Qt::Horizontal).toString(), "Similarity");
  click("What to find: Leakage");
  EXPECT_THAT(text_of("Summary"), HasSubstr("1 of the 2 “test” rows"));
  press(Qt::Key_Z, Qt::ControlModifier);
  type(find<QLineEdit>("Condition"), "query.split = data.spilt");
  EXPECT_THAT(text_of("Notice"), HasSubstr("character 20"));
  type(find<QLineEdit>("Condition"), "query.split = data.split");
  EXPECT_THAT(text_of("Summary"), HasSubstr("1 of 6 rows are duplicates"));

  answer_with_path(file("more.txt", "Old oak table\nnew glass roof\n"));
  click("What to find: New batch");
  EXPECT_THAT(text_of("Summary"), HasSubstr("1 of 2 queries have a match"));
  click("What to find: Suspect rows");
  EXPECT_THAT(text_of("Summary"), HasSubstr("among 6 rows"));

  type(find<QLineEdit>("Search the table"), "green tea leaves");
  EXPECT_EQ(state_.run()->trace().matches.at(0).row, 4);
}

TEST_F(Results, AnIncompleteResultSaysSoInTheTableAndBeforeAnExport) {
  open(opened_gap());
  press(Qt::Key_1, Qt::ControlModifier);
  EXPECT_THAT(text_of("What the table holds"), HasSubstr("Incomplete"));

  answer_with(QMessageBox::Apply);
  click("Export the clean set…");
  EXPECT_GE(state_.join().recall()->value, 0.99);
  EXPECT_THAT(text_of("What the table holds"), testing::Not(HasSubstr("Incomplete")));
  EXPECT_THAT(text_of("Summary"), HasSubstr("of 120 queries have a match"));
}

}  // namespace

}  // namespace joinscope::test
