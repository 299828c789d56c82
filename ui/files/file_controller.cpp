#include "ui/files/file_controller.hpp"

#include <QFileDialog>

#include "ui/widgets/controls.hpp"

namespace joinscope {

FileController::FileController(AppState& state, QWidget& window)
    : state_(state),
      open_(make_action(&window, tr("&Open…"), "open", QKeySequence::Open)),
      save_(make_action(&window, tr("&Save"), "save", QKeySequence::Save)) {
  open_->setIconText(tr("Open"));
  save_->setEnabled(false);
  connect(open_, &QAction::triggered, this,
          [this, &window] { open_paths(QFileDialog::getOpenFileNames(&window)); });
}

void FileController::fill_menu(QMenu& menu) {
  menu.addActions({open_, save_});
}

void FileController::open_paths(const QStringList& paths) {
  if (paths.isEmpty() || !confirm_discard()) return;
  OpenRequest request = state_.blank_request();
  request.data.file = paths.first().toStdString();
  request.queries.file = paths.value(1).toStdString();
  state_.load(tr("Opening"),
              [request](const Progress& progress) { return open_project(request, progress); });
}

bool FileController::confirm_discard() {
  return !state_.unsaved();
}

}  // namespace joinscope
