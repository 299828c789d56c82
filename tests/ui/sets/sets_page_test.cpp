#include <QApplication>
#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QPushButton>
#include <QSlider>
#include <QSpinBox>
#include <QTabWidget>
#include <QTableWidget>
#include <QTimer>

#include "core/api/nn_maps.hpp"
#include "core/api/rows.hpp"
#include "core/project/file/project_file.hpp"
#include "core/vectors/set_change.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/format.hpp"
#include "ui/sets/set_diagram.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;

/// 90 queries against 300 data rows that are labelled "even" and "odd".
class SetsWorkspace : public WindowTest {
 protected:
  SetsWorkspace() {
    std::vector<std::string> labels(300);
    for (int row = 0; row < 300; ++row) labels[row] = row % 2 == 0 ? "even" : "odd";
    const Workload sides = make_workload(
        clustered(90, 4, 1), share(clustered(300, 4, 2)->with_texts(ColumnRole::kLabel, labels)));
    open(sides, threshold_for(sides, 3) * 1.001, "exact");
    state_.show_workspace(Workspace::kSets);
    settle();
  }

  [[nodiscard]] const Workload& workload() const { return state_.workload(); }
  void show_tab(int index) {
    find<QTabWidget>("Views of the sets")->setCurrentIndex(index);
    settle();
  }
  /// Clicks a button that asks for a file, names this one, and adds its rows if they can be added.
  /// `correct` may first change how they are read. Returns why they could not be, if so.
  std::string click_with_file(const QString& button, const std::filesystem::path& file,
                              std::function<void()> correct = {}) {
    std::string objection;
    QTimer answer;
    QObject::connect(&answer, &QTimer::timeout, [&] {
      auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget());
      if (dialog == nullptr || !jobs_.idle()) return;
      if (auto* name = dialog->findChild<QLineEdit*>("fileNameEdit")) {
        name->setText(QString::fromStdString(file));
        dialog->accept();
      } else if (correct) {
        std::exchange(correct, {})();
      } else {
        objection = text_of("Why they cannot be added");
        find<QPushButton>(find<QPushButton>("Add")->isEnabled() ? "Add" : "Cancel")->click();
      }
    });
    answer.start(10);
    click(button);
    return objection;
  }
  void copy_label_to_a_set(const QString& label) {
    show_tab(2);
    choose("Chosen rows", "Label");
    choose("Chosen rows: label", label);
    click("Copy to a new set");
  }
};

TEST_F(SetsWorkspace, FiltersAndSwapsTheSides) {
  choose("Data filter", "Label");
  choose("Data filter: label", "odd");
  EXPECT_EQ(text_of("Data filter: count"), "150 of 300 rows");
  choose("Query filter", "Row list");
  type(find<QLineEdit>("Query filter: list"), "5-9, 200");
  EXPECT_THAT(text_of("Query filter: count"), HasSubstr("no row 200"));
  EXPECT_EQ(workload().query_filter, nullptr);
  type(find<QLineEdit>("Query filter: list"), "5-9");
  EXPECT_THAT(workload().asked_rows(), testing::ElementsAre(5, 6, 7, 8, 9));

  click("Swap sides");
  EXPECT_EQ(workload().asked_rows().size(), 150);
  EXPECT_EQ(find<QLineEdit>("Data filter: list")->text(), "5-9");
  choose("Data filter", "All rows");
  EXPECT_EQ(workload().data_filter, nullptr);
}

TEST_F(SetsWorkspace, AMapMarksWhatIsExactAndAdvisesAThreshold) {
  show_tab(1);
  find<QSpinBox>("Rows a query")->setValue(64);
  find<QCheckBox>("Exact map")->setChecked(true);
  click("Build NN-Map");
  const auto pairs = static_cast<double>(brute_force(workload(), state_.threshold()).size());
  EXPECT_EQ(text_of("Join size"), format_count(pairs).toStdString() + " pairs");
  EXPECT_THAT(text_of("Join size: note"), HasSubstr("Exact"));
  EXPECT_TRUE(state_.unsaved());

  type(find<QLineEdit>("Pairs wanted"), "12,000");
  EXPECT_NEAR(static_cast<double>(brute_force(workload(), state_.threshold()).size()), 12000, 600);
  EXPECT_THAT(text_of("Join size: note"), HasSubstr("modelled"));
  EXPECT_TRUE(find<ChartView>("Join size by threshold")->chart().series.front().dashed);

  click("Swap sides");
  EXPECT_THAT(text_of("Map summary"), HasSubstr("inverted"));
  click("Swap sides");
  click("Remove NN-Map");
  EXPECT_TRUE(state_.catalog().maps.empty());
}

TEST_F(SetsWorkspace, LassoedRowsAreDeletedAndComeBackWithUndo) {
  show_tab(2);
  auto* map = find<TraversalMap>("Map of the rows");
  const QRect half(4, 4, map->width() / 2, map->height() - 8);
  drag(map, {half.topLeft(), half.topRight(), half.bottomRight(), half.bottomLeft()},
       Qt::ShiftModifier);
  settle();
  const std::vector<RowId> lassoed = state_.selection().data;
  ASSERT_FALSE(lassoed.empty());
  choose("Query filter", "Selection");
  EXPECT_EQ(workload().asked_rows(), state_.selection().queries);

  click("Delete rows");
  EXPECT_EQ(live_rows(*workload().data), 300 - lassoed.size());
  EXPECT_TRUE(workload().data->excluded(lassoed.front()));
  click("Undo");
  EXPECT_EQ(live_rows(*workload().data), 300);
}

TEST_F(SetsWorkspace, RowsAndSetsComeFromFiles) {
  show_tab(2);
  click("Unite");
  click_with_file("Add rows…", folder_.write("more.csv", "1,2,3,4.5\n5,6,7,8.5\n"));
  EXPECT_EQ(state_.project()->built_index(state_.spec(), IndexRole::kMerged)->space.size(), 392);
  EXPECT_THAT(text_of("Last change"), HasSubstr("Added 2 rows to data"));

  EXPECT_THAT(click_with_file("Add set…", folder_.write("narrow.csv", "1,2\n3,4\n")),
              HasSubstr("have 2 dimensions"));
  EXPECT_EQ(state_.catalog().sets.size(), 2);
  click_with_file("Add set…", folder_ / "more.csv");
  choose("Query set", "more");
  EXPECT_EQ(workload().queries->rows(), 2);

  find<QTableWidget>("Sets")->setCurrentCell(2, 0);
  click("Remove set");
  EXPECT_TRUE(workload().self_join());
}

TEST_F(SetsWorkspace, NoExportReplacesAFileThatWasAdded) {
  show_tab(2);
  const std::string rows = "1,2,3,4.5\n5,6,7,8.5\n";
  for (const auto& [button, name] :
       {std::pair("Add rows…", "rows.csv"), std::pair("Add set…", "set.csv")}) {
    click_with_file(button, folder_.write(name, rows));
    answer_with(QMessageBox::Yes);
    run_with_path("Export pairs…", in_folder(name));
    EXPECT_THAT(text_of("Notice"), HasSubstr(std::string(name) + ", which is an input"));
    EXPECT_EQ(read_text(folder_ / name), rows);
  }
}

TEST_F(SetsWorkspace, AFileIsCorrectedBeforeItsRowsAreAdded) {
  show_tab(2);
  const auto file = folder_.write("more.csv", "1,2,3,4.5\n5,6,7,8.5\n9,8,7,6.5\n");
  click_with_file("Add rows…", file, [&] {
    auto* header = find<QComboBox>("Header of the queries");
    header->setCurrentIndex(header->findText("yes", Qt::MatchFixedString));
    emit header->activated(header->currentIndex());
  });
  EXPECT_THAT(text_of("Last change"), HasSubstr("Added 2 rows to data"));
}

TEST_F(SetsWorkspace, TheKeysReachEachTabAndTheLasso) {
  const auto* tabs = find<QTabWidget>("Views of the sets");
  show_tab(0);
  press(Qt::Key_Tab, Qt::ControlModifier | Qt::ShiftModifier);
  EXPECT_EQ(tabs->currentIndex(), 3);
  for (int i = 0; i < 3; ++i) press(Qt::Key_Tab, Qt::ControlModifier);
  ASSERT_EQ(tabs->currentIndex(), 2);
  press(Qt::Key_L);
  press(Qt::Key_Minus);
  press(Qt::Key_Minus);
  press(Qt::Key_Return);
  EXPECT_FALSE(state_.selection().data.empty());
  EXPECT_TRUE(find<QPushButton>("Delete rows")->isEnabled());
}

TEST_F(SetsWorkspace, TheSliderSharesOutTheBudgetAndTheDiagramChoosesThePair) {
  copy_label_to_a_set("odd");
  show_tab(0);
  find<QSlider>("Memory budget")->setValue(40);
  settle();
  auto* diagram = find<SetDiagram>();
  const auto count = [&](DiagramArrow::Kind kind) {
    return std::ranges::count(diagram->diagram().arrows, kind, &DiagramArrow::kind);
  };
  const auto planned = count(DiagramArrow::Kind::kPlanned);
  EXPECT_GT(planned, 0);

  click("Build these NN-Maps");
  EXPECT_EQ(count(DiagramArrow::Kind::kStored), planned);
  EXPECT_EQ(count(DiagramArrow::Kind::kPlanned), 0);
  EXPECT_LE(stored_map_bytes(state_.catalog()), (90 + 90 + 150) * 16 * 40 / 100);

  const std::size_t last = diagram->diagram().arrows.size() - 1;
  const SetPair pair = diagram->diagram().arrows[last].pair;
  ASSERT_NE(state_.spec().sides, pair);
  click(diagram, diagram->label_box(last).center().toPoint());
  EXPECT_EQ(state_.spec().sides, pair);
}

TEST_F(SetsWorkspace, TopKSearchIsTracedOnEitherIndex) {
  copy_label_to_a_set("even");
  click("Unite");
  show_tab(3);
  type(find<QLineEdit>("Search for query"), "7");
  const auto* map = find<TraversalMap>("Map of the search");
  EXPECT_EQ(map->run()->trace().query, 7);
  EXPECT_EQ(map->run()->inputs.index->space.size(), 540);
  EXPECT_EQ(find<QTableWidget>("Nearest")->rowCount(), 10);
  EXPECT_THAT(text_of("Overhead"), HasSubstr("× the distances"));
  const std::vector<Match> on_union = map->run()->trace().matches;

  click("Index: Own index");
  EXPECT_EQ(map->run()->inputs.index->space.size(), 300);
  EXPECT_EQ(map->run()->trace().matches, on_union);
}

TEST_F(SetsWorkspace, SetsAndMapsReopenFromAProjectFile) {
  copy_label_to_a_set("odd");
  show_tab(1);
  find<QSpinBox>("Coverage")->setValue(50);
  click("Build NN-Map");
  const std::string summary = text_of("Map summary");
  const std::string matched = text_of("Queries with a match");
  save_project(folder_ / "sets.joinscope", state_.document());

  open(open_project({.project_file = folder_ / "sets.joinscope", .no_cache = true}));
  state_.show_workspace(Workspace::kSets);
  settle();
  EXPECT_EQ(state_.catalog().sets.size(), 3);
  EXPECT_EQ(text_of("Map summary"), summary);
  EXPECT_EQ(text_of("Queries with a match"), matched);
}

TEST_F(SetsWorkspace, NamesTheGraphsThatOtherWorkspacesHaveBuilt) {
  show_tab(2);
  const auto own_graph = [&] {
    return find<QTableWidget>("Sets")->item(static_cast<int>(state_.spec().sides.data), 3)->text();
  };
  ASSERT_EQ(own_graph(), "not yet");
  ASSERT_THAT(text_of("What serves the pair"), HasSubstr("built when first needed."));
  for (const char* workspace : {"Compare", "Analyse", "Sets"}) click(workspace);
  EXPECT_EQ(own_graph(), "NSG");
  EXPECT_THAT(text_of("What serves the pair"), HasSubstr("walk the index over both sets"));
}

}  // namespace
}  // namespace joinscope::test
