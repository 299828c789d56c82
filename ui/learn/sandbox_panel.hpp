#pragma once

#include <QWidget>

#include "ui/learn/sandbox_editor.hpp"
#include "ui/state/app_state.hpp"
#include "ui/state/file_writes.hpp"

class QVBoxLayout;

namespace joinscope {

/// The sandbox's tools and settings. Its scene is kept from one session to the next.
class SandboxPanel : public QWidget {
  Q_OBJECT

 public:
  SandboxPanel(AppState& window_state, Blackboard& board, FileWrites& writes);
  ~SandboxPanel() override;

  void activate();
  void deactivate();
  /// As a project. It asks for a name the first time too.
  void save(bool ask_name);

 private:
  void add_tools(QVBoxLayout& column);
  void add_settings(QVBoxLayout& column);
  void add_keys();
  QWidget* make_commands();
  void replace_scene(const SandboxScene& scene);
  void take_window_project();

  AppState& window_state_;
  Blackboard& board_;
  Sandbox sandbox_;
  SandboxEditor editor_;
  /// While a lesson has the blackboard.
  Method config_;
  /// Where the scene was last saved.
  QString file_;
  FileWrites& writes_;
};

}  // namespace joinscope
