#include <gmock/gmock.h>

#include <QCheckBox>
#include <QComboBox>
#include <QJsonArray>
#include <QJsonDocument>
#include <QLabel>
#include <QLineEdit>
#include <QProcess>
#include <QRegularExpression>
#include <QSpinBox>
#include <QTabWidget>
#include <QTableWidget>
#include <thread>

#include "core/api/project.hpp"
#include "tests/ui/support/window_test.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;

class WindowKeeps : public WindowTest {
 protected:
  WindowKeeps() { std::filesystem::copy(test_file("data/releases/1df81a3"), folder_.path()); }

  void show_sets_tab(const QString& title) {
    click("Sets");
    auto* tabs = find<QTabWidget>("Views of the sets");
    for (int tab = 0; tab < tabs->count(); ++tab) {
      if (tabs->tabText(tab) == title) tabs->setCurrentIndex(tab);
    }
    settle();
  }

  void delete_rows(const QString& list) {
    show_sets_tab("Rows");
    choose("Chosen rows", "Row list");
    type(find<QLineEdit>("Chosen rows: list"), list);
    click("Delete rows");
  }

  void save_and_reopen(const std::string& name) {
    press(Qt::Key_S, Qt::ControlModifier);
    drop({in_folder(name)});
  }

  /// Each as its kind and the number of its sets.
  [[nodiscard]] std::vector<std::string> graphs() const {
    std::vector<std::string> kinds;
    for (const IndexPtr& index : state_.catalog().indexes)
      kinds.push_back(std::string(name_of(index->options.kind)) +
                      std::to_string(index->space.parts().size()));
    return kinds;
  }

  [[nodiscard]] IndexKind walked() const { return state_.inputs()->index->options.kind; }
  void undo() { press(Qt::Key_Z, Qt::ControlModifier); }
  void redo() { press(Qt::Key_Z, Qt::ControlModifier | Qt::ShiftModifier); }
};

TEST_F(WindowKeeps, AnImportedGraphAsAChoiceOfItsOwn) {
  drop({in_folder("imported.joinscope")});
  show_tab("Set-up");
  EXPECT_FALSE(find<QAbstractButton>("Graph: NSG")->isChecked());
  click("Graph: HNSW");
  EXPECT_EQ(walked(), IndexKind::kHnsw);
  save_and_reopen("imported.joinscope");
  ASSERT_THAT(graphs(), testing::IsSupersetOf({"imported1", "hnsw1"}));
  click("Graph: Imported");
  EXPECT_EQ(walked(), IndexKind::kImported);
  undo();
  EXPECT_EQ(walked(), IndexKind::kHnsw);
  EXPECT_FALSE(state_.unsaved());
}

TEST_F(WindowKeeps, AUnionGraphWhileAnotherKindIsChosen) {
  drop({in_folder("union.joinscope")});
  show_tab("Set-up");
  click("Graph: HNSW");
  save_and_reopen("union.joinscope");
  ASSERT_THAT(graphs(), testing::Contains("nsg3"));
  click("Graph: NSG");
  EXPECT_EQ(state_.inputs()->index->space.parts().size(), 3);
}

TEST_F(WindowKeeps, OwnCoordinatesThroughASwapADeletionAndASave) {
  drop({in_folder("window.joinscope")});
  const auto shown = [&] { return *state_.projections().projection(); };
  const Projection own = shown();
  ASSERT_EQ(own.data.at(5), (Point2{5, 8}));
  click("Sets");
  click("Swap sides");
  EXPECT_EQ(shown().queries, own.data);
  click("Swap sides");
  delete_rows("3");
  EXPECT_EQ(shown().data, own.data);
  click("Explore");
  click("Projection: PCA");
  save_and_reopen("window.joinscope");
  ASSERT_TRUE(state_.projections().has_own());
  click("Projection: Own…");
  EXPECT_EQ(shown().queries, own.queries);
}

TEST_F(WindowKeeps, ThePinnedRunsOfTheRelease) {
  drop({in_folder("window.joinscope")});
  EXPECT_NO_THROW((void)find<QAbstractButton>("Remove the pin HNSW at 0.02"));
  EXPECT_FALSE(state_.unsaved());
  click("Remove the pin HNSW at 0.02");
  EXPECT_TRUE(state_.unsaved());
}

TEST_F(WindowKeeps, NoDeletedRowSelected) {
  drop({in_folder("union.joinscope")});
  state_.set_selection({"Some", {}, {2, 3, 4}});
  delete_rows("3");
  EXPECT_THAT(state_.selection().data, testing::ElementsAre(2, 4));
}

TEST_F(WindowKeeps, ToTheNnMapThatItNames) {
  drop({in_folder("union.joinscope")});
  choose("Method", "NN-Map");
  show_tab("Set-up");
  click("Graph: HNSW");
  show_sets_tab("NN-Map");
  EXPECT_THAT(text_of("Map summary"), HasSubstr("exact, top 3"));
  EXPECT_EQ(state_.inputs()->nn_map->width, 3);
  EXPECT_TRUE(state_.inputs()->nn_map->exact);
}

TEST_F(WindowKeeps, TheBoundsOfNnMapsOffItsOwnThread) {
  drop({in_folder("union.joinscope")});
  show_sets_tab("NN-Map");
  click("Swap sides");
  const std::string before = text_of("Map summary");
  state_.set_threshold(50);
  EXPECT_EQ(text_of("Map summary"), before);
  settle();
  EXPECT_NE(text_of("Map summary"), before);
}

TEST_F(WindowKeeps, TunedSettingsUntilItHasAsked) {
  drop({in_folder("data.csv")});
  ASSERT_FALSE(state_.unsaved());
  choose("Method", "SWS");
  answer_with(QMessageBox::Cancel);
  EXPECT_FALSE(window_->close());
}

TEST_F(WindowKeeps, ASandboxThatIsBeingSavedUntilItIsWritten) {
  click("Learn");
  click("Learn: Sandbox");
  answer_with_path(in_folder("scene.joinscope"));
  // A timing holds up all other work, so the save cannot have ended when the window closes.
  Job timing(jobs_, {}, JobKind::kExclusive);
  std::atomic<bool> began = false;
  const auto closing = std::make_shared<std::atomic<bool>>(false);
  timing.start(
      [&began, closing](const Progress&) {
        began = true;
        while (!*closing) std::this_thread::yield();
      },
      [] {});
  wait_until([&] { return began.load(); });
  find<QAbstractButton>("Save as project…")->click();
  when_asked<QDialog>([closing](QDialog&) { *closing = true; });
  EXPECT_TRUE(window_->close());
  EXPECT_TRUE(std::filesystem::exists(folder_ / "scene.joinscope"));
  *closing = true;
}

TEST_F(WindowKeeps, EveryEditForUndoAndRedo) {
  drop({in_folder("union.joinscope")});
  std::vector<Work> states{state_.work()};
  const auto note = [&] {
    EXPECT_NE(state_.work(), states.back()) << states.size();
    states.push_back(state_.work());
  };
  delete_rows("3-5");
  note();
  find<QTableWidget>("Sets")->item(0, 0)->setText("renamed");
  settle();
  note();
  choose("Chosen rows", "Label");
  click("Copy to a new set");
  note();
  click("Unite");
  note();
  show_sets_tab("NN-Map");
  click("Remove NN-Map");
  note();
  click("Build NN-Map");
  note();
  click("Swap sides");
  note();
  show_sets_tab("Rows");
  click("Remove set");
  note();

  click("Explore");
  for (std::size_t step = states.size() - 1; step-- > 0;) {
    undo();
    EXPECT_EQ(state_.work(), states[step]) << step;
  }
  EXPECT_FALSE(state_.unsaved());
  for (std::size_t step = 1; step < states.size(); ++step) {
    redo();
    EXPECT_EQ(state_.work(), states[step]) << step;
  }
}

TEST_F(WindowKeeps, TheFlagsOfTheRelease) {
  QProcess program;
  program.start(JOINSCOPE_WINDOW_PROGRAM, {"--help"});
  ASSERT_TRUE(program.waitForFinished(300'000));
  const QString help = program.readAllStandardOutput();
  const auto record = QJsonDocument::fromJson(read_text(folder_ / "interface.json").c_str());
  const QJsonArray flags = record["window_flags"].toArray();
  ASSERT_FALSE(flags.isEmpty());
  for (const QJsonValue flag : flags)
    EXPECT_TRUE(help.contains(QRegularExpression("[ ,]" + flag.toString() + "[ ,\n]")))
        << flag.toString().toStdString();
}

}  // namespace

}  // namespace joinscope::test
