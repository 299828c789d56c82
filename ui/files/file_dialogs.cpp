#include "ui/files/file_dialogs.hpp"

#include <QFileDialog>
#include <QHeaderView>
#include <QScreen>
#include <QSettings>
#include <QTreeView>

#include "core/api/files.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr const char* kFolderKey = "files/folder";

/// Qt's own chooser, which shows where the desktop has none, starts too narrow for its columns.
void make_room(QFileDialog& dialog) {
  auto* list = dialog.findChild<QTreeView*>("treeView");
  if (list == nullptr) return;
  const QSize size(theme().scaled(900), theme().scaled(520));
  dialog.resize(size.boundedTo(dialog.screen()->availableSize()));
  QHeaderView& columns = *list->header();
  columns.setStretchLastSection(false);
  columns.setSectionResizeMode(0, QHeaderView::Stretch);
  columns.resizeSection(1, theme().scaled(100));
  columns.hideSection(2);
  columns.resizeSection(3, theme().scaled(190));
}

QStringList chosen_paths(QFileDialog& dialog) {
  make_room(dialog);
  if (dialog.exec() != QDialog::Accepted) return {};
  QSettings().setValue(kFolderKey, dialog.directory().absolutePath());
  return dialog.selectedFiles();
}

QString last_folder() {
  return QSettings().value(kFolderKey).toString();
}

}  // namespace

QStringList input_filters() {
  // All files come first, as most formats are known by their contents and have many names.
  QStringList filters{tr("All files (*)"), tr("JoinScope project (*.joinscope)")};
  for (const Format& format : formats()) {
    QStringList patterns;
    for (const std::string_view extension : format.extensions) {
      patterns << "*" + to_qt(extension);
      if (!format.needs_file) patterns << "*" + to_qt(extension) + ".gz";
    }
    if (!patterns.isEmpty()) filters << to_qt(format.title) + " (" + patterns.join(' ') + ")";
  }
  return filters;
}

QStringList ask_open_paths(QWidget& parent, const QString& title, const QStringList& filters,
                           bool several) {
  QFileDialog dialog(&parent, title, last_folder(), filters.join(";;"));
  dialog.setFileMode(several ? QFileDialog::ExistingFiles : QFileDialog::ExistingFile);
  return chosen_paths(dialog);
}

QString ask_folder(QWidget& parent, const QString& title) {
  QFileDialog dialog(&parent, title, last_folder());
  dialog.setFileMode(QFileDialog::Directory);
  return chosen_paths(dialog).value(0);
}

QString ask_save_path(QWidget& parent, const QString& title, const QString& suggestion,
                      const QStringList& filters) {
  QFileDialog dialog(&parent, title, last_folder(), filters.join(";;"));
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  const auto follow = [&dialog](const QString& filter) {
    dialog.setDefaultSuffix(filter.section("*.", -1).chopped(1));
  };
  QObject::connect(&dialog, &QFileDialog::filterSelected, follow);
  follow(filters.first());
  dialog.selectFile(suggestion);
  return chosen_paths(dialog).value(0);
}

}  // namespace joinscope
