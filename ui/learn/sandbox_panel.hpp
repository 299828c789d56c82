#pragma once

#include <QWidget>

#include "ui/learn/sandbox_editor.hpp"

namespace joinscope {

/// The sandbox's tools and settings.
class SandboxPanel : public QWidget {
 public:
  SandboxPanel(AppState& window_state, Blackboard& board);

  /// Takes the switch between lessons and the sandbox.
  void put_first(QWidget* modes);
  void activate();
  void deactivate();
  /// As a project. It asks for a name the first time too.
  void save(bool ask_name);

 private:
  QLayout* make_settings();
  void add_keys();
  QLayout* make_commands();
  void replace_scene(const SandboxScene& scene, Method config);
  void take_window_project();

  AppState& window_state_;
  Blackboard& board_;
  SandboxEditor editor_;
  /// While a lesson has the blackboard.
  Method config_;
  /// Where the scene was last saved.
  QString file_;
};

}  // namespace joinscope
