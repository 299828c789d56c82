#pragma once

#include <QString>
#include <QWidget>
#include <functional>

namespace joinscope {

/// Restyling takes time for every widget, showing or not. So the style sheet is set on each window,
/// or each part of one, and a hidden one gets a new sheet only when it shows. With `done`, each
/// part that is showing waits for a turn of the event loop of its own, and so does `done`.
void set_style_sheet(const QString& sheet, const std::function<void()>& done = {});

/// These get the sheet in place of their window. Together they hold all its controls.
void style_in_parts(QWidget& window, const QWidgetList& parts);

}  // namespace joinscope
