#include <QApplication>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <memory>

#include "app/window/window_options.hpp"
#include "core/api/files.hpp"
#include "core/support/parallel.hpp"
#include "core/support/pending_file.hpp"
#include "ui/analyse/analyse_page.hpp"
#include "ui/render/stage.hpp"
#include "ui/render/theme.hpp"
#include "ui/shell/main_window.hpp"

namespace joinscope {
namespace {

constexpr int kFailureStatus = 1;
constexpr int kUsageStatus = 2;
constexpr const char* kNoDisplay =
    "the window needs an X11 display (under Wayland, XWayland). Without one, use joinscope-cli, or "
    "xvfb-run with --screenshot";

int complain(const std::string& message, int status = kFailureStatus) {
  std::cerr << "joinscope: " << message << '\n';
  return status;
}

/// Qt aborts where it cannot reach the display; this says why, and exits.
void report_missing_display(QtMsgType type, const QMessageLogContext& /*context*/,
                            const QString& /*message*/) {
  if (type != QtFatalMsg) return;
  std::_Exit(complain("cannot open the display '" + qgetenv("DISPLAY").toStdString() +
                      "': " + kNoDisplay));
}

/// Without a display Qt warns of each thing that it cannot tell a window manager.
void report_but_for_display(QtMsgType /*type*/, const QMessageLogContext& /*context*/,
                            const QString& message) {
  if (!message.startsWith("This plugin does not support"))
    std::cerr << message.toStdString() << '\n';
}

/// Debian's VTK finds OpenGL through GLX alone, so Wayland is reached through XWayland.
void choose_platform(const ExportOptions& exports) {
  if (exports.draws_alone() && exports.screenshot.empty()) {
    qputenv("QT_QPA_PLATFORM", "offscreen");
    return;
  }
  const bool asks_for_wayland = qgetenv("QT_QPA_PLATFORM").contains("wayland");
  if (!asks_for_wayland && !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) return;
  if (qEnvironmentVariableIsEmpty("DISPLAY")) throw Error(std::string("no display: ") + kNoDisplay);
  if (asks_for_wayland)
    std::cerr << "joinscope: note: the window cannot draw on Wayland itself, and uses XWayland\n";
  qputenv("QT_QPA_PLATFORM", "xcb");
}

void save_exports(MainWindow& window, const ExportOptions& options) {
  try {
    write_exports(options, window);
    QApplication::exit(0);
  } catch (const UsageError& error) {
    QApplication::exit(complain(error.what(), kUsageStatus));
  } catch (const std::exception& failure) {
    QApplication::exit(complain(describe(failure)));
  }
}

void save_gif(MainWindow& window, const std::string& file) {
  QObject::connect(&window.slides(), &Slides::exported, [](const QString& failure) {
    QApplication::exit(failure.isEmpty() ? 0 : complain(failure.toStdString()));
  });
  window.slides().export_gif(file);
}

void capture_and_exit(const WindowOptions& options, MainWindow& window) {
  // The event loop finishes its round after exit(), and the view may look complete by then.
  const auto failed = std::make_shared<bool>(false);
  QObject::connect(&window.state().jobs(), &Jobs::failed, [failed](const QString& message) {
    *failed = true;
    QApplication::exit(complain(message.toStdString()));
  });
  window.when_complete([&options, &window, failed] {
    if (*failed) return;
    if (options.exports.any()) {
      save_exports(window, options.exports);
    } else {
      save_gif(window, options.learn.gif);
    }
  });
}

void show_as_typed(const WindowOptions& options, AppState& state) {
  const auto show_workspace = [&state, name = options.workspace] {
    const auto* place = std::ranges::find(kWorkspaceNames, name);
    if (place == kWorkspaceNames.end()) return;
    state.show_workspace(static_cast<Workspace>(place - kWorkspaceNames.begin()));
  };
  show_workspace();
  if (!options.request.inputs.names_input()) return;
  // The flag also wins over the workspace that a project file remembers.
  QObject::connect(&state, &AppState::settings_changed, &state, show_workspace,
                   Qt::SingleShotConnection);
  state.load(QObject::tr("Opening"),
             [options](const Progress& progress) { return open_as_typed(options, progress); });
}

int run_window(const WindowOptions& options, char** argv) {
  choose_platform(options.exports);
  int argc = 1;
  const QtMessageHandler usual = qInstallMessageHandler(report_missing_display);
  const QApplication application(argc, argv);
  qInstallMessageHandler(has_display() ? usual : report_but_for_display);
  set_thread_count(static_cast<int>(options.request.threads.value_or(0)));

  Jobs jobs;
  jobs.set_memory(options.request.memory, options.request.scratch);
  AppState state(jobs);
  OpenRequest blank;
  blank.index = options.request.inputs.index;
  blank.index_options = options.request.inputs.index_options;
  blank.cache_folder = options.request.inputs.cache_folder;
  blank.cache_cap = options.request.inputs.cache_cap;
  blank.no_cache = options.request.inputs.no_cache;
  state.set_blank_request(blank);
  // The inputs are read while OpenGL and the widgets are set up.
  show_as_typed(options, state);

  prepare_application();
  if (!options.theme.empty()) theme().set_dark(options.theme == "dark");
  MainWindow window(state);

  if (!has_display()) {
    // The layout decides which views show, and should not depend on the last session's.
    window.setWindowState(Qt::WindowNoState);
    window.resize(1600, 900);
  }
  window.show();
  if (!options.experiment.empty()) {
    const auto choose = [&] {
      show_experiment(window, QString::fromStdString(options.experiment));
    };
    choose();
    // Again once a project file has restored its own.
    QObject::connect(&state, &AppState::settings_changed, &window, choose,
                     Qt::SingleShotConnection);
  }
  // Python's show() waits for this, to tell a window from a failure to start.
  if (qEnvironmentVariableIsSet("JOINSCOPE_ANNOUNCE")) std::cout << "open\n" << std::flush;
  if (!options.trace.empty()) window.files().open_trace(options.trace);
  apply_learn_options(options.learn, window);
  if (options.exports.any() || !options.learn.gif.empty()) capture_and_exit(options, window);
  return QApplication::exec();
}

}  // namespace
}  // namespace joinscope

int main(int argc, char** argv) {
  using namespace joinscope;
  occupy_standard_streams();
  // A file that grows past the user's limit then fails like one on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    WindowOptions options;
    if (const auto status = parse_window_options(argc, argv, options)) return *status;
    return run_window(options, argv);
  } catch (const UsageError& error) {
    return complain(error.what(), kUsageStatus);
  } catch (const std::exception& error) {
    return complain(describe(error));
  }
}
