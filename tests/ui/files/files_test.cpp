#include <sys/resource.h>
#include <unistd.h>

#include <QClipboard>
#include <QComboBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QMessageBox>
#include <QMimeData>
#include <QScopeGuard>
#include <QTableWidget>
#include <fstream>

#include "core/project/file/project_file.hpp"
#include "core/support/parallel.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/files/open_dialog.hpp"
#include "ui/files/recent_files.hpp"
#include "ui/files/source_panel.hpp"
#include "ui/render/map_painting.hpp"
#include "ui/render/map_view.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope::test {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

class Files : public WindowTest {
 protected:
  static QString written(const std::string& name) {
    return QString::fromStdString(test_file("data/formats/" + name));
  }

  [[nodiscard]] QPushButton* dialog_button(const QString& text) const {
    for (QPushButton* button : find<OpenDialog>()->findChildren<QPushButton*>()) {
      if (button->text() == text) return button;
    }
    throw std::runtime_error("the dialog has no such button");
  }
  [[nodiscard]] const Workload& workload() const { return state_.workload(); }
  /// Opens a workload that takes long to index, and returns once that has begun.
  static Document start_long_build(AppState& state) {
    Document large = document_of(make_workload(nullptr, clustered(200'000, 32, 1)),
                                 IndexOptions{.kind = IndexKind::kHnsw});
    large.spec = large.spec.with(find_preset("inlj").config).at(1.0);
    state.open(large);
    wait_until([&] {
      return std::ranges::any_of(state.jobs().status(), [](const JobStatus& job) {
        return job.stage == "Inserting rows" && job.fraction > 0;
      });
    });
    return large;
  }
  /// 40 MB of CSV with names, which takes a while to read.
  [[nodiscard]] OpenDialog* dialog_on_long_table() {
    std::string text = "name,x,y,z\n";
    for (int row = 0; row < 2'000'000; ++row) text += "n,1.5,2.25," + std::to_string(row) + "\n";
    answer_with_path(QString::fromStdString(folder_.write("long.csv", text)));
    action("Open…")->trigger();
    return find<OpenDialog>();
  }
};

TEST_F(Files, TheDialogPreviewsATableAndTakesCorrections) {
  run_with_path("Open…", written("named_german.csv"));
  EXPECT_THAT(text_of("Summary of the data"), StartsWith("12 rows · 4 dimensions"));
  EXPECT_EQ(find<QComboBox>("Decimal of the data")->currentText(), "comma (detected)");
  EXPECT_EQ(find<QTableWidget>("First rows of the data")->item(1, 0)->text(), "<b>x</b>");

  choose("Label column of the data", "z");
  settle();
  EXPECT_THAT(text_of("Summary of the data"), StartsWith("12 rows · 3 dimensions"));
  choose("Metric", "Cosine");
  click(dialog_button("Open"));
  EXPECT_EQ(workload().data->dimension(), 3U);
  EXPECT_EQ(workload().metric, Metric::kCosine);

  action("Copy as command")->trigger();
  EXPECT_THAT(QGuiApplication::clipboard()->text().toStdString(),
              testing::AllOf(HasSubstr(" --data-label-column z "), HasSubstr(" --metric cosine ")));
  const OpenRequest recent = recent_files({}).at(0);
  EXPECT_EQ(recent.data, state_.request().data);
  EXPECT_EQ(recent.metric, Metric::kCosine);
}

TEST_F(Files, ALongTableShowsItsFirstRowsWhileItIsReadAndCanBeCancelled) {
  OpenDialog* dialog = dialog_on_long_table();
  // Watched by signal, as a fast machine could finish between two looks.
  std::vector<std::string> summaries;
  QObject::connect(dialog->findChild<SourcePanel*>(), &SourcePanel::changed, dialog, [&] {
    summaries.push_back(text_of("Summary of the data"));
    if (summaries.size() > 1) return;
    EXPECT_EQ(find<QTableWidget>("First rows of the data")->item(7, 3)->text(), "7");
    EXPECT_EQ(find<QComboBox>("Header of the data")->currentText(), "yes (detected)");
    EXPECT_TRUE(find<QWidget>("Reading the data")->isVisible());
    dialog_button("Cancel")->click();
  });
  wait_until([&] { return jobs_.idle(); });
  EXPECT_THAT(summaries, testing::ElementsAre(StartsWith("Reading… · 3 dimensions")));
  EXPECT_EQ(state_.project(), std::nullopt);
}

TEST_F(Files, ASideFileIsAddedWithoutReadingTheVectorsAgain) {
  const std::filesystem::path vectors = folder_.write("a.csv", "0,0\n3,4\n");
  run_with_path("Open…", in_folder("a.csv"));
  std::filesystem::remove(vectors);
  folder_.write("side.csv", "name,alias\na,first\nb,second\n");
  auto* field = find<QLineEdit>("Side file of the data");
  field->setText(in_folder("side.csv"));
  emit field->editingFinished();
  settle();
  choose("Name column of the data", "alias");
  click(dialog_button("Open"));
  EXPECT_THAT(workload().data->names(), testing::ElementsAre("first", "second"));
}

TEST_F(Files, ARecentFileOpensWithItsCorrections) {
  remember_recent({.data = {folder_.write("a.csv", "0,1,2\n3,4,5\n"), {.header = "no"}},
                   .index = IndexKind::kHnsw});
  emit action("Open recent")->menu()->aboutToShow();
  action("a.csv")->trigger();
  settle();
  EXPECT_EQ(workload().data->rows(), 2U);
  EXPECT_EQ(state_.spec().index.kind, IndexKind::kHnsw);
}

TEST_F(Files, OneHdf5FileFillsBothSides) {
  run_with_path("Open…", written("angular.hdf5"));
  EXPECT_THAT(text_of("Summary of the queries"), StartsWith("3 rows"));
  choose("Array of the queries", "neighbors");
  settle();
  EXPECT_THAT(text_of("Why they cannot be joined"), HasSubstr("the queries have 2"));
  EXPECT_FALSE(dialog_button("Open")->isEnabled());
  choose("Array of the queries", "test");
  settle();
  click(dialog_button("Swap sides"));
  click(dialog_button("Open"));
  EXPECT_EQ(workload().data->rows(), 3U);
  EXPECT_EQ(workload().queries->rows(), 12U);
}

TEST_F(Files, ADropOpensAtOnceOrAsksWhatIsUnclear) {
  drop({written("f4.npy"), written("hnswlib.bin")});
  const auto first = state_.project();
  choose("Method", "INLJ");
  EXPECT_EQ(state_.inputs()->index->options.kind, IndexKind::kImported);
  EXPECT_EQ(workload().queries->rows(), 12U);

  answer_with(QMessageBox::Discard);
  drop({written("deflated.npz")});
  EXPECT_THAT(text_of("Message about the data"), HasSubstr("several matrices"));
  EXPECT_EQ(state_.project(), first);
  choose("Array of the data", "b");
  settle();
  click(dialog_button("Open"));
  EXPECT_EQ(workload().data->element_type(), ElementType::kUint8);
}

TEST_F(Files, AProjectSavedMidTraversalReopensToTheSamePicture) {
  open(opened_gap());
  state_.select_query(17, 9);
  settle();
  ASSERT_GT(state_.play_head().last_step(), 9U);
  const PairTable pairs = state_.join().run()->result.pairs;
  const QImage picture = find<MapView>()->grab().toImage();
  run_with_path("Save", in_folder("größe 日本"));
  EXPECT_EQ(window_->windowTitle(), "größe 日本.joinscope");

  drop({written("points.npy")});
  drop({in_folder("größe 日本.joinscope")});
  EXPECT_EQ(state_.query(), 17U);
  EXPECT_EQ(state_.play_head().step(), 9U);
  EXPECT_EQ(state_.join().run()->result.pairs, pairs);
  EXPECT_EQ(find<MapView>()->grab().toImage(), picture);
  EXPECT_FALSE(state_.unsaved());
  state_.set_threshold(state_.threshold() * 0.9);
  EXPECT_TRUE(state_.unsaved());
}

TEST_F(Files, AProjectShowsItsPicturesWhereTheirFilesAreMissing) {
  QImage red(16, 16, QImage::Format_RGB32);
  red.fill(Qt::red);
  ASSERT_TRUE(red.save(in_folder("red.png")));
  folder_.write("a.csv", "photo,x,y\nred.png,0,0\ngone.png,3,4\n");
  drop({in_folder("a.csv")});
  run_with_path("Save", in_folder("album"));
  EXPECT_THAT(text_of("Notice"), HasSubstr("lacks 1 of the 2 pictures"));

  std::filesystem::remove(folder_ / "red.png");
  drop({in_folder("album.joinscope")});
  ASSERT_TRUE(workload().data->info().pictures);
  EXPECT_GT(count_pixels(row_picture(workload(), {Side::kData, 0}), Qt::red), 200);
}

TEST_F(Files, MarkupInANameIsDrawnAsText) {
  // As rich text, the two names would look the same.
  const auto card_for = [&](const std::string& name) {
    open(make_workload(
             nullptr, share(set_of({{0, 0}, {3, 4}})->with_texts(ColumnRole::kName, {name, name}))),
         6);
    QImage picture(400, 200, QImage::Format_RGB32);
    picture.fill(Qt::white);
    QPainter painter(&picture);
    paint_hover_card(painter, row_card(workload(), {Side::kData, 1}, 0, 6.0), {10, 10}, {400, 200});
    return picture;
  };
  const QImage plain = card_for("x");
  EXPECT_NE(card_for("<span>x</span>"), plain);
  int labels = 0;
  for (const QLabel* label : window_->findChildren<QLabel*>()) {
    if (!label->text().contains("<span>x</span>")) continue;
    ++labels;
    EXPECT_EQ(label->textFormat(), Qt::PlainText) << label->text().toStdString();
  }
  EXPECT_GT(labels, 0);
}

TEST_F(Files, ClosingWithUnsavedWorkAsks) {
  open(opened_gap());
  EXPECT_FALSE(state_.unsaved());
  choose("Method", "SWS");
  answer_with(QMessageBox::Cancel);
  EXPECT_FALSE(window_->close());

  answer_with(QMessageBox::Save);
  answer_with_path("/proc/cannot be written.joinscope");
  EXPECT_FALSE(window_->close());
  EXPECT_TRUE(state_.unsaved());

  answer_with(QMessageBox::Save);
  answer_with_path(in_folder("kept.joinscope"));
  EXPECT_TRUE(window_->close());
  EXPECT_EQ(load_project(folder_ / "kept.joinscope").spec.threshold(), state_.threshold());
}

TEST_F(Files, ADoubtAboutTheMetricHasAButtonThatOpensTheIndexAgain) {
  drop({written("hnswlib_ip_hashed.bin")});
  EXPECT_THAT(text_of("Notice"), HasSubstr("built for inner product"));
  click("Open it under Inner product");
  EXPECT_EQ(workload().metric, Metric::kProduct);
  EXPECT_ANY_THROW(std::ignore = text_of("Notice"));
}

TEST_F(Files, ADamagedProjectLeavesTheOpenOne) {
  open(opened_gap());
  const auto project = state_.project();
  QString notice;
  const auto listening =
      QObject::connect(&state_, &AppState::noticed, [&](const QString& text) { notice = text; });
  folder_.write("cut.joinscope", read_text(test_file("data/version1.joinscope")).substr(0, 4000));
  drop({in_folder("cut.joinscope")});
  QObject::disconnect(listening);
  EXPECT_THAT(notice.toStdString(), HasSubstr("cut.joinscope: it is damaged"));
  EXPECT_EQ(state_.project(), project);
}

TEST_F(Files, AnotherFileOpensDuringABuild) {
  const std::weak_ptr<ArtifactStore> building = start_long_build(state_).project.store();
  window_->files().open_paths({written("points.npy")});
  settle();
  EXPECT_EQ(workload().data->rows(), 120U);
  EXPECT_TRUE(state_.join().current());
  wait_until([&] { return building.expired(); });
}

TEST_F(Files, ClosingDuringABuildStopsIt) {
  Document building;
  {
    // As in the program, whose parts end in the opposite order.
    Jobs jobs;
    AppState state(jobs);
    MainWindow window(state);
    window.show();
    building = start_long_build(state);
    EXPECT_TRUE(window.close());
  }
  EXPECT_EQ(building.project.store().use_count(), 1);
  EXPECT_EQ(building.project.built_index(building.spec, IndexRole::kData), nullptr);
}

TEST_F(Files, AWorkerWithoutMemoryEndsInAMessageAndTheWorkStays) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "ASan ends the process where an allocation fails";
#endif
  open(opened_gap());
  const auto project = state_.project();
  choose("Method", "SWS");
  {
    std::size_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    rlimit usual{};
    getrlimit(RLIMIT_AS, &usual);
    const rlimit tight{pages * getpagesize() + (std::size_t{1} << 30U), usual.rlim_max};
    ASSERT_EQ(setrlimit(RLIMIT_AS, &tight), 0);
    const auto restore = qScopeGuard([&] { setrlimit(RLIMIT_AS, &usual); });
    state_.load("Opening", [](const Progress& /*progress*/) {
      const ThreadLimit two(2);
      on_each_worker([](int worker) { const Buffer<char> room(worker == 1 ? 1UL << 31U : 1); });
      return Document();
    });
    settle();
  }
  EXPECT_THAT(text_of("Notice"), HasSubstr("not enough memory"));
  ASSERT_EQ(state_.project(), project);
  run_with_path("Save", in_folder("kept"));
  EXPECT_EQ(load_project(folder_ / "kept.joinscope").spec.threshold(), state_.threshold());
}

TEST_F(Files, EachExportWritesWhatIsShowing) {
  EXPECT_FALSE(action("Export pairs…")->isEnabled());
  open(make_workload(nullptr, share(set_of({{0, 0}, {3, 4}, {50, 50}})
                                        ->with_texts(ColumnRole::kName, {"=1+1", "b", "c"}))),
       6);
  state_.set_selection({"Two", {}, {0, 2}});
  state_.select_query(0);
  settle();
  run_with_path("Export pairs…", in_folder("pairs"));
  EXPECT_EQ(read_text(folder_ / "pairs.csv"),
            "query,data,distance,query_name,data_name\n0,1,5,'=1+1,b\n");
  run_with_path("Export groups of near-duplicates…", in_folder("groups"));
  EXPECT_EQ(read_text(folder_ / "groups.csv"), "group,size,row,name\n0,2,0,'=1+1\n0,2,1,b\n");
  run_with_path("Export the query's trace…", in_folder("trace"));
  EXPECT_THAT(read_text(folder_ / "trace.jsonl"),
              HasSubstr(R"("event":"match","set":"data","row":1)"));
  run_with_path("Export the selection…", in_folder("selection"));
  EXPECT_EQ(read_text(folder_ / "selection.csv"), "set,row,name\ndata,0,'=1+1\ndata,2,c\n");

  emit action("Export a figure of")->menu()->aboutToShow();
  run_with_path("The whole window…", in_folder("window"));
  const auto* map = find<MapView>();
  const QRect place(map->mapTo(window_.get(), QPoint()), map->size());
  EXPECT_EQ(QImage(in_folder("window.png")).copy(place).convertToFormat(QImage::Format_RGB32),
            window_->grab(place).toImage().convertToFormat(QImage::Format_RGB32));
}

TEST_F(Files, TheCacheCanBeCleared) {
  state_.set_blank_request({.cache_folder = folder_ / "cache"});
  drop({written("points.npy")});
  choose("Method", "INLJ");
  ASSERT_GT(state_.blank_request().cache().bytes(), 0U);
  action("Clear the cache")->trigger();
  EXPECT_EQ(state_.blank_request().cache().bytes(), 0U);
}

}  // namespace
}  // namespace joinscope::test
