#pragma once

#include <QAction>
#include <QMenu>
#include <QStringList>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// Opening, saving and exporting for the window.
class FileController : public QObject {
 public:
  FileController(AppState& state, QWidget& window);

  /// For the toolbar too.
  [[nodiscard]] QAction* open_action() const { return open_; }
  [[nodiscard]] QAction* save_action() const { return save_; }
  /// All of the File menu but Quit.
  void fill_menu(QMenu& menu);
  /// What was dropped on the window.
  void open_paths(const QStringList& paths);
  /// Asks about unsaved work. False if the project is to stay open.
  bool confirm_discard();

 private:
  AppState& state_;
  QAction* open_;
  QAction* save_;
};

}  // namespace joinscope
