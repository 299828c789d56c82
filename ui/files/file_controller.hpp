#pragma once

#include <QAction>
#include <QMenu>
#include <QStringList>

#include "ui/state/app_state.hpp"

namespace joinscope {

class ExportMenu;

/// Opening, saving and exporting for the window.
class FileController : public QObject {
  Q_OBJECT

 public:
  FileController(AppState& state, QWidget& window);
  ~FileController() override;

  /// For the toolbar too.
  [[nodiscard]] QAction* open_action() const { return open_; }
  [[nodiscard]] QAction* save_action() const { return save_; }
  QMenu* make_samples_menu();
  /// All of the File menu but Quit.
  void fill_menu(QMenu& menu);
  /// Another part's export, for the Export menu. Call it after fill_menu().
  void add_export(QAction* action);
  /// What was dropped on the window. It opens at once, unless it needs the dialog's corrections.
  void open_paths(const QStringList& paths);
  /// Asks about unsaved work, and waits for files that are being written. False if the project is
  /// to stay open.
  bool confirm_discard();
  /// While it is set, Save and Save as call it, for a workspace with a project of its own.
  void divert_saving(std::function<void(bool ask_name)> save);

  [[nodiscard]] QAction* correct_action() const { return correct_; }
  /// One for the metric opens the files again. Any other goes to the state.
  void apply(const Remedy& remedy);

  /// Shows the log of another engine's search. The window sets it.
  std::function<void(const std::string& file)> open_trace;

 private:
  /// Of two files, the larger is the data. Nothing, and a notice, for more.
  std::optional<OpenRequest> request_for(const QStringList& paths);
  void choose_files();
  void open_at_once(const OpenRequest& request);
  void show_dialog(const OpenRequest& request, bool confirmed);
  void list_recent(QMenu& menu);
  void follow_project(bool fresh);

  void enable_commands();
  void save_as_asked(bool ask_name);
  /// False if the user gave no name.
  bool save(bool ask_name);
  void copy_command();
  void clear_cache();

  AppState& state_;
  QWidget& window_;
  std::function<void(bool)> diverted_save_;
  /// As it was opened, even once it has been saved as a project.
  OpenRequest source_;
  /// Counts openings, so that a save which outlasts its project leaves the next one alone.
  int opening_ = 0;
  QAction* open_;
  QAction* correct_;
  QAction* save_;
  QAction* save_as_;
  QAction* copy_;
  ExportMenu* exports_ = nullptr;
};

}  // namespace joinscope
