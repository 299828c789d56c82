// The window loses no file, and writes none under a misleading name.
#include <gmock/gmock.h>

#include <QMenu>
#include <QProcess>

#include "core/api/files.hpp"
#include "core/project/file/project_file.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/files/open_dialog.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;

class Losing : public WindowTest {
 protected:
  static constexpr const char* kTable = "x,y\n0,0\n3,4\n50,50\n";

  /// Gives the file chooser a name that exists, and agrees to replace that file.
  void run_over(const QString& text, const std::string& name) {
    when_asked<QFileDialog>([=, this](QFileDialog& dialog) {
      dialog.setOption(QFileDialog::DontConfirmOverwrite);
      dialog.findChild<QLineEdit*>("fileNameEdit")->setText(in_folder(name));
      static_cast<QDialog&>(dialog).accept();
    });
    action(text)->trigger();
    settle();
  }

  void expect_each_export_to_spare(const std::string& name) {
    choose("Method", "Exact");
    state_.set_selection({"One", {}, {0}});
    settle();
    for (const char* text : {"Export pairs…", "Export groups of near-duplicates…",
                             "Export the selection…", "Export the clean set…"}) {
      state_.notify({}, Severity::kWarning);
      run_over(text, name);
      EXPECT_THAT(text_of("Notice"), HasSubstr("which is an input")) << text;
      EXPECT_EQ(read_text(folder_ / name), kTable) << text;
    }
  }
};

TEST_F(Losing, NoExportReplacesADroppedFileUnderAnyName) {
  folder_.write("rows.csv", kTable);
  std::filesystem::create_symlink(folder_ / "rows.csv", folder_ / "link.csv");
  drop({in_folder("rows.csv")});
  expect_each_export_to_spare("link.csv");
  run_with_path("Save", in_folder("work.joinscope"));
  expect_each_export_to_spare("rows.csv");
}

TEST_F(Losing, NoExportReplacesAFileThatTheDialogRead) {
  folder_.write("rows.csv", kTable);
  answer_with_path(in_folder("rows.csv"));
  action("Open…")->trigger();
  settle();
  find<OpenDialog>()->accept();
  settle();
  expect_each_export_to_spare("rows.csv");
}

TEST_F(Losing, ASaveAsksBeforeItReplacesAProjectThatChangedOnDisk) {
  open(opened_gap());
  run_with_path("Save", in_folder("work.joinscope"));
  choose("Method", "SWS");
  action("Save")->trigger();
  settle();
  ASSERT_FALSE(state_.unsaved()) << "its own save is no change on disk";

  Document theirs = load_project(folder_ / "work.joinscope");
  theirs.spec.question = Within{0.125};
  save_project(folder_ / "work.joinscope", theirs);
  choose("Method", "INLJ");
  for (const auto answer : {QMessageBox::No, QMessageBox::Yes}) {
    answer_with(answer);
    action("Save")->trigger();
    settle();
    const bool kept = answer == QMessageBox::No;
    EXPECT_EQ(state_.unsaved(), kept);
    EXPECT_EQ(load_project(folder_ / "work.joinscope").spec.threshold(),
              kept ? 0.125 : state_.threshold());
  }
}

TEST_F(Losing, ANameOfAnotherFormatIsRefusedWithThoseThatWork) {
  open(make_workload(nullptr, set_of({{0, 0}, {3, 4}})), 6, "exact");
  emit action("Export a figure of")->menu()->aboutToShow();
  for (const auto& [text, name, works] : {std::tuple("The whole window…", "map.jpg", ".png"),
                                          {"Export pairs…", "pairs.pdf", ".csv"},
                                          {"Export the query's trace…", "trace.csv", ".jsonl"}}) {
    run_with_path(text, in_folder(name));
    EXPECT_THAT(text_of("Notice"), HasSubstr(works));
    EXPECT_FALSE(std::filesystem::exists(folder_ / name));
  }
}

TEST_F(Losing, AnExportIntoAMissingFolderSaysSo) {
  open(make_workload(nullptr, set_of({{0, 0}, {3, 4}})), 6, "exact");
  state_.writes().start(in_folder("missing/chart.png"),
                        [](const std::string& path, const Progress&) { write_file(path, "x"); });
  settle();
  EXPECT_THAT(text_of("Notice"), HasSubstr("chart.png"));
}

TEST_F(Losing, TheFlagsForPicturesRefuseOtherFormatsAndTheInput) {
  for (const auto& [flag, name] : {std::pair("--screenshot", "x.jpg"), {"--gif", "x.png"}}) {
    EXPECT_EQ(QProcess::execute(JOINSCOPE_WINDOW_PROGRAM,
                                {"--sample", "clusters", flag, in_folder(name)}),
              2);
    EXPECT_FALSE(std::filesystem::exists(folder_ / name));
  }
  folder_.write("rows", kTable);
  EXPECT_NE(QProcess::execute(JOINSCOPE_WINDOW_PROGRAM,
                              {in_folder("rows"), "--screenshot", in_folder("rows")}),
            0);
  EXPECT_EQ(read_text(folder_ / "rows"), kTable);
}

}  // namespace
}  // namespace joinscope::test
