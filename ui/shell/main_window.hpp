#pragma once

#include <QMainWindow>
#include <functional>

#include "ui/files/file_controller.hpp"
#include "ui/learn/slides.hpp"
#include "ui/shell/keys.hpp"
#include "ui/state/app_state.hpp"

class QMenuBar;
class QStackedWidget;

namespace joinscope {

class JobBar;
class LearnPage;
class Notices;

/// Sets up the application's names, look and OpenGL. Call it once, before the first MainWindow.
/// Throws Error if there is no OpenGL.
void prepare_application();

/// The frame round the workspaces. It remembers its geometry, the theme, and every QSplitter
/// that has an object name.
class MainWindow : public QMainWindow {
 public:
  /// `state` outlives the window.
  explicit MainWindow(AppState& state);
  ~MainWindow() override;

  [[nodiscard]] AppState& state() const { return state_; }
  [[nodiscard]] FileController& files() { return files_; }

  [[nodiscard]] Slides& slides() { return slides_; }
  [[nodiscard]] LearnPage& learn() const { return *learn_; }
  /// Whether all work is done and drawn. Asking paints what is pending, which may start more.
  [[nodiscard]] bool is_complete();
  /// Runs `action` as soon as that is so.
  void when_complete(const std::function<void()>& action);

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  QMenuBar* make_menus();
  void fill_edit_menu(QMenu& menu);
  QWidget* make_top_bar();
  QWidget* make_workspace_button(Workspace workspace);
  void connect_notices();
  void show_page();
  void show_title();
  void restore_layout();
  void remember_layout() const;

  AppState& state_;
  FileController files_;
  Slides slides_;
  KeyArbiter arbiter_;

  QMenu* samples_;
  QAction* dark_;
  QAction* keys_;
  QWidget* settings_bar_;
  Notices* notices_;
  QStackedWidget* pages_;
  LearnPage* learn_;
  JobBar* job_bar_;
};

}  // namespace joinscope
