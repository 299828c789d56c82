#pragma once

#include <QStringList>
#include <QWidget>

#include "ui/state/file_writes.hpp"

/// File choosers that start in the folder last used. An empty answer means cancelled.
namespace joinscope {

/// For every format that can be opened.
QStringList input_filters();

QStringList ask_open_paths(QWidget& parent, const QString& title, const QStringList& filters,
                           bool several = false);
QString ask_folder(QWidget& parent, const QString& title);
/// A filter is like "CSV (*.csv)". A name without an extension gets the chosen filter's.
QString ask_save_path(QWidget& parent, const QString& title, const QString& suggestion,
                      const QStringList& filters);

}  // namespace joinscope
