// Each of these asks for a file's name, refuses one whose extension stands for another format, and
// writes in the background.
#pragma once

#include <QWidget>

#include "core/support/file_kinds.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// For `filters`, see ask_save_path().
void export_file(QWidget& parent, AppState& state, const QString& title, const QString& suggestion,
                 const QStringList& filters, FileKind kind, const FileWriter& write);

/// Runs a task on the whole join, whose pairs are used again. It asks first if some are missing.
void export_result(QWidget& parent, AppState& state, const QString& title,
                   const QString& suggestion, const QStringList& filters, FileKind kind,
                   const std::function<Task(const std::string& path)>& task_for);

/// The same on any earlier outcome, and without that question. The run's warnings about the file
/// are shown.
void export_outcome(QWidget& parent, AppState& state, const QString& title,
                    const QString& suggestion, const QStringList& filters, FileKind kind,
                    const std::shared_ptr<const Outcome>& earlier,
                    const std::function<Task(const std::string& path)>& task_for);

/// The formats of tables, with that of the file `like` first.
QStringList table_filters(const QString& like = {});

void export_csv(QWidget& parent, AppState& state, const QString& stem, const std::string& text);

}  // namespace joinscope
