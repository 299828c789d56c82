#pragma once

#include <QAction>
#include <QWidget>

namespace joinscope {

// The side columns of a workspace.

/// Fixes the width at this many pixels, which grow with the type.
void keep_width(QWidget* column, int pixels);

/// A hairline of full height between two columns.
QWidget* make_column_line();

/// Shows and hides a column of `page`. The column goes by itself when the window becomes narrow,
/// as it does with large type, and comes back with the room.
QAction* make_column_action(QWidget* page, QWidget* column, const QString& text,
                            const QKeySequence& key);

}  // namespace joinscope
