// How quickly the window answers. It needs a display of 1920 x 1080; `./run bench window` gives it
// a virtual one, and so software OpenGL. Arguments choose among: start cold fashion million
// results map.

#include <fmt/format.h>

#include <QApplication>
#include <QHeaderView>
#include <QLineEdit>
#include <QProcess>
#include <QScreen>
#include <QTableView>
#include <QTemporaryDir>
#include <QTest>
#include <algorithm>
#include <cstdio>
#include <functional>

#include "core/support/random.hpp"
#include "core/support/stopwatch.hpp"
#include "tests/bench/window/sheet.hpp"
#include "ui/explore/explore_map.hpp"
#include "ui/results/listing_model.hpp"
#include "ui/results/tables_panel.hpp"
#include "ui/search/tree_view.hpp"
#include "ui/shell/main_window.hpp"
#include "ui/widgets/centred_view.hpp"

namespace joinscope {
namespace {

void run_until(const std::function<bool()>& condition) {
  QTimer heartbeat;
  heartbeat.start(1);
  while (!condition()) QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
}

/// The longest time for which the event loop has not come round.
class StallMeter {
 public:
  StallMeter() {
    QObject::connect(&timer_, &QTimer::timeout, [this] {
      longest_ = std::max(longest_, std::exchange(since_, {}).seconds());
    });
    timer_.start(1);
  }

  double take_milliseconds() {
    since_ = {};
    return 1000 * std::exchange(longest_, 0);
  }

 private:
  QTimer timer_;
  Stopwatch since_;
  double longest_ = 0;
};

class WindowBench {
 public:
  WindowBench(std::string name, Document opened, std::vector<Method> switches)
      : name_(std::move(name)), switches_(std::move(switches)) {
    for (const Method& config : switches_) opened.project.prepare(opened.spec.with(config));
    opened.spec = opened.spec.with(switches_.front());
    window_.show();
    window_.activateWindow();
    run_until([this] { return window_.isActiveWindow() && window_.is_complete(); });
    stalls_.take_milliseconds();
    state_.open(std::move(opened));
    rest();
    print_hold("opening");
  }

  void run() {
    measure_view("tree", shown<TreeView>());
    QTest::keyClick(&shown<TreeView>(), Qt::Key_V);
    map_ = &shown<ExploreMap>();
    measure_view("map", *map_);
    map_->frame_all();
    measure_pan("map: pan, all", *map_);
    map_->frame_subject();

    QTest::keyClick(map_, Qt::Key_V);
    measure_view("centred", shown<CentredView>());
    // Past the traffic and the tree, back to the map.
    for (int press = 0; press < 3; ++press) QTest::keyClick(map_, Qt::Key_V);
    measure_scan();
    measure_restyling();
    measure_building();
  }

 private:
  template <class View>
  [[nodiscard]] View& shown() const {
    for (QWidget* widget : window_.findChildren<QWidget*>()) {
      auto* view = dynamic_cast<View*>(widget);
      if (view != nullptr && view->isVisible()) return *view;
    }
    throw Error("the view is not showing");
  }

  void rest() {
    run_until([this] { return jobs_.idle() && window_.is_complete(); });
  }

  void print_hold(const std::string& what) {
    fmt::print("{:<10}{:<20}{:>50.0f}\n", name_, what, stalls_.take_milliseconds());
  }

  void measure_view(const std::string& name, TraceView& view) {
    const auto wait_for_run = [&] {
      run_until([&] { return state_.run_is_current() && view.run() == state_.run(); });
    };
    rest();
    QTest::keyClick(&view, Qt::Key_Home);
    measure(name + ": step", 100, 50, [&](int) { QTest::keyClick(&view, Qt::Key_Right); });
    QTest::keyClick(&view, Qt::Key_End);
    measure_pan(name + ": pan", view);
    view.frame_subject();

    const RowId first_query = state_.query();
    Random random(1);
    measure(name + ": new query", 40, 100, [&](int) {
      const std::size_t queries = state_.workload().queries->rows();
      state_.select_query(static_cast<RowId>(random.below(queries)));
      wait_for_run();
    });
    measure(name + ": switch", 24, 100, [&](int round) {
      state_.set_config(switches_[(round + 1) % switches_.size()]);
      wait_for_run();
    });
    // No true pairs are known at a new threshold, so each of these scans all the data.
    const double first_threshold = state_.threshold();
    measure(name + ": threshold", 24, 100, [&](int round) {
      state_.set_threshold(first_threshold * (1.002 + 0.002 * round));
      wait_for_run();
    });
    state_.set_threshold(first_threshold);
    state_.select_query(first_query);
    rest();
  }

  void measure_pan(const std::string& what, MapView& view) {
    rest();
    QTest::mousePress(&view, Qt::LeftButton, {}, view.rect().center());
    measure(what, 100, 50, [&](int round) { drag(view, round); });
    QTest::mouseRelease(&view, Qt::LeftButton);
  }

  static void drag(MapView& view, int round) {
    const QPointF place = view.rect().center() + QPointF(5 + 2 * round, round);
    QMouseEvent move(QEvent::MouseMove, place, place, Qt::NoButton, Qt::LeftButton, {});
    QApplication::sendEvent(&view, &move);
  }

  /// The exact join's trace has an event for every data row.
  void measure_scan() {
    rest();
    stalls_.take_milliseconds();
    state_.set_config(find_preset("exact").config);
    rest();
    print_hold("exact: switch");
    measure("exact: step", 40, 50, [this](int) { QTest::keyClick(map_, Qt::Key_Left); });
    state_.set_config(switches_.front());
  }

  /// Qt styles the controls of a workspace when it is first shown, and again for another theme.
  void measure_restyling() {
    rest();
    stalls_.take_milliseconds();
    for (const Workspace workspace :
         {Workspace::kCompare, Workspace::kAnalyse, Workspace::kSets, Workspace::kExplore}) {
      time_round(0.5, [&] { state_.show_workspace(workspace); });
    }
    print_hold("other workspaces");
    for (int round = 0; round < 2; ++round)
      time_round(0.3, [this] { QTest::keyClick(&window_, Qt::Key_D, Qt::ControlModifier); });
    print_hold("other theme");
  }

  /// Opens the same sets without any index, and pans while the merged one is built on all cores:
  /// until its first traversal is drawn, or for 15 seconds.
  void measure_building() {
    Document opened = document_of(state_.workload());
    opened.spec.question = Within{state_.threshold()};
    opened.spec = opened.spec.with(find_preset("mi-adapt").config);
    rest();
    stalls_.take_milliseconds();
    const Stopwatch clock;
    state_.open(std::move(opened));
    QTest::mousePress(map_, Qt::LeftButton, {}, map_->rect().center());
    std::vector<double> times;
    while (!state_.run() && clock.seconds() < 15) {
      const auto round = static_cast<int>(times.size() % 100);
      times.push_back(time_round(0.01, [&] { drag(*map_, round); }));
    }
    QTest::mouseRelease(map_, Qt::LeftButton);
    print_row("building: pan", std::move(times), 50);
  }

  void measure(const std::string& what, int rounds, int target,
               const std::function<void(int)>& act) {
    rest();
    stalls_.take_milliseconds();
    std::vector<double> times(rounds);
    for (int round = 0; round < rounds; ++round) {
      times[round] = time_round(target > 50 ? 0.25 : 0.01, [&] { act(round); });
    }
    print_row(what, std::move(times), target);
  }

  /// From `act` until the window has painted. What it starts in the background goes on into the
  /// next round, after a pause that is as short as a person's can be.
  static double time_round(double pause_seconds, const std::function<void()>& act) {
    const Stopwatch clock;
    act();
    QCoreApplication::processEvents();
    const double milliseconds = 1000 * clock.seconds();
    const Stopwatch pause;
    run_until([&] { return pause.seconds() > pause_seconds; });
    return milliseconds;
  }

  void print_row(const std::string& what, std::vector<double> times, int target) {
    std::ranges::sort(times);
    fmt::print("{:<10}{:<20}{:>10.0f}{:>10.0f}{:>10}{:>20.0f}\n", name_, what,
               times[times.size() / 2], times[times.size() * 95 / 100], target,
               stalls_.take_milliseconds());
  }

  std::string name_;
  std::vector<Method> switches_;
  Jobs jobs_;
  AppState state_{jobs_};
  MainWindow window_{state_};
  ExploreMap* map_ = nullptr;
  StallMeter stalls_;
};

/// Starts the program, and watches the middle of the screen for the colour of a match.
double seconds_to_first_traversal(const QStringList& more) {
  const QRgb match = theme().style(Role::kMatch).colour.rgb();
  const auto shows_match = [match] {
    const QImage middle =
        QApplication::primaryScreen()->grabWindow(0, 500, 250, 900, 500).toImage();
    const auto* pixels = reinterpret_cast<const QRgb*>(middle.constBits());
    return std::count_if(pixels, pixels + middle.sizeInBytes() / 4, [match](QRgb pixel) {
             return (pixel & RGB_MASK) == (match & RGB_MASK);
           }) > 30;
  };
  const Stopwatch clock;
  QProcess program;
  program.start(JOINSCOPE_WINDOW_PROGRAM,
                QStringList{"--sample", "fashion-mnist", "--theme", "light"} + more);
  while (!shows_match()) {
    if (program.waitForFinished(40)) throw Error(program.readAllStandardError().toStdString());
  }
  const double seconds = clock.seconds();
  program.kill();
  program.waitForFinished();
  return seconds;
}

void measure_start(bool warm, bool cold) {
  if (cold) {
    fmt::print("first traversal, nothing cached: {:.1f} s (target 20)\n",
               seconds_to_first_traversal({"--no-cache"}));
  }
  if (!warm) return;
  seconds_to_first_traversal({});
  std::array<double, 3> times{};
  for (double& time : times) time = seconds_to_first_traversal({});
  std::ranges::sort(times);
  fmt::print("first traversal, from the cache: {:.2f} s (target 2; median of 3)\n", times[1]);
}

/// The table of Results, on an exact self-join of ten million pairs.
void measure_results() {
  constexpr std::size_t kRows = 100'000;
  Random random(1);
  Buffer<float> values(2 * kRows);
  for (float& value : values) value = static_cast<float>(random.uniform());
  Document opened = document_of(make_workload(nullptr, share(VectorSet(2, std::move(values)))));
  opened.request.data.file = "generated";
  opened.spec.question = Within{0.0256};
  opened.spec.target_recall = 1;

  Jobs jobs;
  AppState state(jobs);
  MainWindow window(state);
  window.show();
  run_until([&] { return window.is_complete(); });
  const auto* page = window.findChild<TablesPanel*>();
  auto* table = page->findChild<QTableView*>();
  const auto* model = page->findChild<ListingModel*>();
  StallMeter stalls;
  const auto time = [&](const char* what, const std::function<void()>& act) {
    stalls.take_milliseconds();
    const Stopwatch clock;
    act();
    run_until(
        [&] { return jobs.idle() && model->rowCount() == model->lines() && window.is_complete(); });
    fmt::print("{:<10}{:<20}{:>10.0f}{:>40.0f}\n", state.join().run()->result.pairs.size(), what,
               1000 * clock.seconds(), stalls.take_milliseconds());
  };
  time("results: open", [&] { state.open(opened); });
  time("results: page down", [&] { QTest::keyClick(table, Qt::Key_PageDown); });
  time("results: to the end", [&] { QTest::keyClick(table, Qt::Key_End, Qt::ControlModifier); });
  time("results: sort", [&] { emit table->horizontalHeader()->sectionClicked(2); });
  time("results: search", [&] { page->findChild<QLineEdit*>()->setText("4711"); });
  time("results: all again", [&] { page->findChild<QLineEdit*>()->clear(); });
  time("results: tighten", [&] { state.set_threshold(0.02); });
}

/// Fashion-MNIST's t-SNE, with nothing cached: its first picture, and the frames while it settles
/// and once it has its scenery.
void measure_map() {
  Jobs jobs;
  AppState state(jobs);
  Document opened = open_project({.sample = "fashion-mnist", .no_cache = true});
  opened.spec = opened.spec.with(find_preset("exact").config);
  state.open(std::move(opened));
  run_until([&] { return jobs.idle(); });
  DataMap map(state);
  map.resize(1000, 560);
  const Stopwatch clock;
  map.show();
  run_until([&] { return map.cloud() && is_tsne(map.cloud()->map->kind); });
  fmt::print("map: first t-SNE picture after {:.2f} s (target 1)\n", clock.seconds());
  const auto frames = [&](const char* what, const std::function<bool(std::size_t)>& more) {
    std::vector<double> times;
    do {
      const Stopwatch frame;
      map.zoom(times.size() % 80 < 40 ? 1.05 : 1 / 1.05, QRectF(map.rect()).center());
      QCoreApplication::processEvents();
      times.push_back(1000 * frame.seconds());
      run_until([&] { return frame.seconds() > (times.size() % 10 == 0 ? 0.2 : 0.016); });
    } while (more(times.size()));
    std::ranges::sort(times);
    fmt::print("map: zooming {}, median frame {:.0f} ms, 95% {:.0f} ms (target 33)\n", what,
               times[times.size() / 2], times[times.size() * 95 / 100]);
  };
  frames("while it settles", [&](std::size_t) { return !state.projections().settled(); });
  frames("with scenery", [](std::size_t done) { return done < 160; });
}

void run_benchmarks(const QStringList& names) {
  const auto wanted = [&](const char* name) { return names.isEmpty() || names.contains(name); };
  const auto configs = [](std::initializer_list<const char*> presets) {
    std::vector<Method> all;
    for (const char* preset : presets) all.push_back(find_preset(preset).config);
    return all;
  };
  if (wanted("map")) measure_map();
  if (names == QStringList{"map"}) return;
  measure_start(wanted("start"), wanted("cold"));
  fmt::print("{:<30}{:>10}{:>10}{:>10}{:>20}\n", "points    (ms)", "median", "95%", "target",
             "loop held (100)");
  if (wanted("fashion")) {
    WindowBench("70,000", open_project({.sample = "fashion-mnist"}),
                configs({"mi-adapt", "mi-hybrid", "inlj", "mi"}))
        .run();
  }
  if (wanted("results")) measure_results();
  if (wanted("million")) {
    WindowBench("1,000,000", open_sheet(1000), configs({"inlj", "inlj-hybrid"})).run();
  }
}

}  // namespace
}  // namespace joinscope

int main(int argc, char** argv) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  const QTemporaryDir settings;
  qputenv("XDG_CONFIG_HOME", settings.path().toLocal8Bit());
  qputenv("QT_QPA_PLATFORM", "xcb");
  const QApplication application(argc, argv);
  try {
    joinscope::prepare_application();
    joinscope::run_benchmarks(QApplication::arguments().mid(1));
  } catch (const std::exception& failure) {
    fmt::print(stderr, "window_bench: {}\n", joinscope::describe(failure));
    return 1;
  }
  return 0;
}
