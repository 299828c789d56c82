#pragma once

#include <QMenu>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// Takes results out of the window: pairs, groups, the trace, the selection, and pictures.
class ExportMenu : public QMenu {
  Q_OBJECT

 public:
  ExportMenu(AppState& state, QWidget& window);

  /// After its own exports.
  void add_other(QAction* action) { insertAction(separator_, action); }

 private:
  QAction* add_export(const QString& text, void (ExportMenu::*handler)(),
                      const QKeySequence& key = {});
  void enable_what_is_there();
  void list_views();
  void export_pairs();
  void export_groups();
  void export_trace();
  void export_selection();

  AppState& state_;
  QWidget& window_;
  QAction* pairs_;
  QAction* groups_;
  QAction* trace_;
  QAction* selection_;
  QMenu* pictures_;
  QAction* separator_;
  QAction* labels_;
  QAction* columns_;
};

}  // namespace joinscope
