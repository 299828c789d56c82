#include <QApplication>
#include <QDialog>
#include <QLabel>
#include <QProcess>
#include <QScreen>
#include <QSlider>
#include <QSplitter>

#include "core/api/samples.hpp"
#include "core/api/thresholds.hpp"
#include "core/join/join.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/render/format.hpp"
#include "ui/render/map_view.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

using testing::HasSubstr;
using ShellTest = test::WindowTest;

TEST_F(ShellTest, ASampleOpensFromTheWelcomePageWithAQueryShowing) {
  click(to_qt(find_sample("clusters").title));
  ASSERT_TRUE(state_.run());
  EXPECT_FALSE(state_.run()->trace().matches.empty());
  EXPECT_THAT(text_of("recall"), HasSubstr("%"));
}

TEST_F(ShellTest, TheFiguresAreTheEnginesAndFollowMethodAndThreshold) {
  open(test::opened_gap());
  choose("Method", "SWS");
  const double threshold = QString::number(state_.threshold() * 1.02, 'g', 4).toDouble();
  type(find<QWidget>("Threshold"), QString::number(threshold));
  ASSERT_EQ(state_.threshold(), threshold);

  const Method config = find_preset("sws").config;
  const JoinResult result =
      run_join(state_.project()->prepare(state_.spec().with(config)), config, threshold);
  const auto pairs = static_cast<double>(result.pairs.size());
  const auto truth = test::brute_force(state_.workload(), threshold);
  EXPECT_EQ(state_.run()->trace().config, config);
  EXPECT_EQ(text_of("pairs"), format_count(pairs).toStdString());
  EXPECT_EQ(text_of("recall"),
            format_percent(pairs / static_cast<double>(truth.size())).toStdString());
  const std::uint64_t with_ordering = result.stats.distances + state_.inputs()->tree->distances;
  EXPECT_EQ(text_of("distances a query"),
            format_number(static_cast<double>(with_ordering) / 120).toStdString());
}

TEST_F(ShellTest, WithoutAThresholdTheDataGivesOneAndTheSliderMovesIt) {
  open(test::opened_gap().workload());
  EXPECT_EQ(state_.threshold(), state_.advice()->range().first);
  auto* slider = find<QSlider>("Threshold slider");
  click(slider, {slider->width() - 2, slider->height() / 2});
  EXPECT_GT(state_.threshold(), state_.advice()->range().first);
  EXPECT_EQ(state_.join().run()->question.threshold(), state_.threshold());
}

TEST_F(ShellTest, FiguresLookOutOfDateAfterCancelUntilTheJoinIsRunAgain) {
  open(test::opened_gap());
  state_.set_threshold(state_.threshold() * 1.01);
  press(Qt::Key_Escape);
  EXPECT_FALSE(find<QLabel>("recall")->isEnabled());
  EXPECT_THAT(text_of("Why work has stopped"), HasSubstr("ancelled"));
  click("Run it");
  EXPECT_TRUE(find<QLabel>("recall")->isEnabled());
  EXPECT_EQ(state_.run()->trace().threshold, state_.threshold());
}

Document matching_everything(std::size_t queries, std::size_t data) {
  Document opened =
      document_of(make_workload(test::clustered(queries, 1, 1), test::clustered(data, 1, 2)));
  opened.spec = opened.spec.with(find_preset("exact").config);
  opened.spec.question = Within{1e6};
  opened.query = 0;
  return opened;
}

TEST_F(ShellTest, AJoinTooLargeForTheMemoryWaitsBehindAWarning) {
  open(matching_everything(1'000'000, 100'000));
  EXPECT_THAT(text_of("Why work has stopped"), HasSubstr("MiB of memory"));
  EXPECT_FALSE(state_.join().run());
  EXPECT_EQ(state_.run()->trace().matches.size(), 100'000);
}

TEST_F(ShellTest, AHugeJoinWaitsEvenIfItWouldFit) {
  open(matching_everything(11'000, 10'000));
  EXPECT_THAT(text_of("Why work has stopped"), HasSubstr("110 million pairs"));
  EXPECT_FALSE(state_.join().run());
}

TEST_F(ShellTest, OpeningAnotherProjectDuringABuildShowsOnlyTheNewOne) {
  state_.open(test::opened_gap(2000, 20000));
  open(test::opened_gap(30, 100));
  EXPECT_EQ(state_.run()->inputs.workload.data->rows(), 100);
  EXPECT_EQ(state_.join().run()->result.pairs.queries(), 30);
}

TEST_F(ShellTest, AFailedOpeningSaysWhyAndKeepsTheProject) {
  open(test::opened_gap());
  const auto project = state_.project();
  state_.load("Opening", [](const Progress&) -> Document { throw Error("<b>x</b> is cut short"); });
  settle();
  EXPECT_EQ(text_of("Notice"), "<b>x</b> is cut short");
  EXPECT_EQ(find<QLabel>("Notice")->textFormat(), Qt::PlainText);
  EXPECT_EQ(state_.project(), project);
}

TEST_F(ShellTest, ARecallUnderTheTargetIsLoudAndItsButtonMendsIt) {
  open(test::opened_gap());
  EXPECT_LT(state_.join().recall()->value, 0.95);
  EXPECT_THAT(text_of("Shortfall"), HasSubstr("out of distribution"));
  EXPECT_EQ(find<QLabel>("recall")->property("kind"), "alarm");
  type(find<QWidget>("Target recall"), "1");
  EXPECT_ANY_THROW(std::ignore = text_of("Shortfall"));
  type(find<QWidget>("Target recall"), "99.5");
  click("Let auto choose");
  EXPECT_GE(state_.join().recall()->value, 0.995);
  EXPECT_ANY_THROW(std::ignore = text_of("Shortfall"));
  EXPECT_EQ(find<QLabel>("recall")->property("kind"), "figure");
}

TEST_F(ShellTest, ANoticeOffersAButtonWhereCoreAdvisesAFlag) {
  drop({QString::fromStdString(
      folder_.write("t.csv", "x0,x1,x2,year\n.1,.2,.3,1990\n.4,.5,.6,1991\n"))});
  EXPECT_THAT(text_of("Notice"), HasSubstr("column year"));
  EXPECT_THAT(text_of("Notice"), testing::Not(HasSubstr("--")));
  EXPECT_TRUE(find<QWidget>("Open again with corrections…")->isEnabled());
}

TEST_F(ShellTest, ANewThemeReachesTheScreenByItself) {
  open(test::opened_gap());
  // Not through press(), which repaints the window as it settles.
  QTest::keyClick(window_.get(), Qt::Key_D, Qt::ControlModifier);
  ASSERT_TRUE(theme().dark());
  EXPECT_TRUE(QTest::qWaitFor(
      [this] {
        const QImage screen = window_->screen()->grabWindow(window_->winId()).toImage();
        return test::count_pixels(screen, theme().colours().window) > 200'000;
      },
      60'000));
}

TEST_F(ShellTest, ThemeAndLayoutAreRemembered) {
  open(test::opened_gap());
  const QColor light = theme().colours().canvas;
  press(Qt::Key_D, Qt::ControlModifier);
  const QImage picture = window_->grab().toImage();
  EXPECT_GT(test::count_pixels(picture, theme().colours().canvas), 200'000);
  EXPECT_LT(test::count_pixels(picture, light), 2'000);

  const auto columns = [this] { return window_->findChild<QSplitter*>("explore-columns"); };
  columns()->setSizes({0, 900, 465});
  const QList<int> sizes = columns()->sizes();
  window_->close();
  theme().set_dark(false);
  prepare_application();
  EXPECT_TRUE(theme().dark());
  Jobs jobs;
  AppState state(jobs);
  MainWindow again(state);
  again.show();
  state.open(test::opened_gap());
  test::wait_until([&] { return again.is_complete(); });
  EXPECT_NEAR(again.findChild<QSplitter*>("explore-columns")->sizes().last(), sizes.last(), 2);
}

TEST_F(ShellTest, HelpListsTheKeys) {
  press(Qt::Key_F1);
  QStringList words;
  for (const QLabel* label : find<QDialog>()->findChildren<QLabel*>()) words << label->text();
  for (const char* word :
       {"Space", "Play or pause", "Shift+Right", "Frame the traversal", "Ctrl+2"}) {
    EXPECT_TRUE(words.contains(word)) << word;
  }
}

TEST_F(ShellTest, EveryControlOfExploreHasANameAndFitsASmallScreen) {
  open(test::opened_gap());
  show_tab("Set-up");
  int controls = 0;
  for (QWidget* widget : window_->findChildren<QWidget*>()) {
    const bool inner = widget->objectName().startsWith("qt_");
    if (!widget->isVisible() || (widget->focusPolicy() & Qt::TabFocus) == 0 || inner) continue;
    if (widget->focusProxy() != nullptr) continue;
    ++controls;
    EXPECT_FALSE(widget->accessibleName().isEmpty()) << widget->metaObject()->className();
    EXPECT_EQ(widget->visibleRegion().boundingRect().width(), widget->width())
        << widget->accessibleName().toStdString();
  }
  EXPECT_GT(controls, 40);
}

TEST_F(ShellTest, TheSetUpHasAColumnOfItsOwnOnlyInALargeWindow) {
  open(test::opened_gap());
  const auto resize_to = [this](QSize size) {
    window_->resize(size);
    test::wait_until([&] { return window_->centralWidget()->width() == size.width(); });
    settle();
  };
  const auto left_of = [this](const char* name) {
    return find<QWidget>(name)->mapTo(window_.get(), QPoint()).x();
  };
  resize_to({1920, 1080});
  EXPECT_LT(left_of("Queries"), 50);
  EXPECT_LT(left_of("Hybrid: Force"), 300);
  EXPECT_GE(2 * find<MapView>()->width() * find<MapView>()->height(), 1920 * 1080);
  resize_to({960, 540});
  EXPECT_GT(find<MapView>()->width(), 550);
  EXPECT_GT(left_of("Queries"), 550);
  const RowId query = state_.query();
  press(Qt::Key_Period);
  EXPECT_EQ(state_.query(), query + 1);
  show_tab("Set-up");
  click("Hybrid: Force");
  EXPECT_EQ(state_.config().as_walk().hybrid, Hybrid::kForce);
}

struct Outcome {
  int status;
  std::string errors;
};

Outcome run_window_program(const QStringList& arguments,
                           const std::map<QString, QString>& variables = {}) {
  QProcess program;
  QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
  for (const auto& [name, value] : variables) environment.insert(name, value);
  program.setProcessEnvironment(environment);
  program.start(JOINSCOPE_WINDOW_PROGRAM, arguments);
  program.waitForFinished(300'000);
  return {program.exitStatus() == QProcess::NormalExit ? program.exitCode() : -1,
          program.readAllStandardError().toStdString()};
}

TEST(WindowProgram, TakesAScreenshotOfTheCompleteView) {
  const test::TempFolder folder;
  const QString file = (folder / "shot.png").c_str();
  const Outcome outcome =
      run_window_program({"--sample", "clusters", "--no-cache", "--method", "inlj", "--query", "7",
                          "--view", "map", "--theme", "light", "--screenshot", file});
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  theme().set_dark(false);
  const QImage picture(file);
  EXPECT_GT(test::count_pixels(picture, theme().style(Role::kQuery).colour), 60);
  EXPECT_GT(test::count_pixels(picture, theme().style(Role::kGreedy).colour), 300);
}

TEST(WindowProgram, SaysWhatIsWrongByItsExitStatus) {
  const Outcome blind = run_window_program({}, {{"DISPLAY", ""}, {"QT_QPA_PLATFORM", ""}});
  EXPECT_EQ(blind.status, 1);
  EXPECT_THAT(blind.errors, HasSubstr("no display"));
  for (const char* integration : {"none", "xcb_egl"}) {
    const Outcome flat = run_window_program({}, {{"QT_XCB_GL_INTEGRATION", integration}});
    EXPECT_EQ(flat.status, 1);
    EXPECT_THAT(flat.errors, HasSubstr("needs OpenGL 3.2"));
  }
  EXPECT_EQ(run_window_program({"--method", "psychic"}).status, 2);
  const Outcome absent = run_window_program({"--data", "absent.npy", "--screenshot", "absent.png"});
  EXPECT_EQ(absent.status, 1);
  EXPECT_THAT(absent.errors, HasSubstr("absent.npy"));
}

}  // namespace
}  // namespace joinscope
