#pragma once

#include <QStringList>
#include <QTableWidget>

namespace joinscope {

/// Whole rows are selected, Tab leaves it, and the first column takes the spare width.
QTableWidget* make_sets_table(const QString& name, const QStringList& columns);

/// Text in the first column stands left, and figures in the others right.
void set_sets_cell(QTableWidget& table, std::size_t row, int column, const QString& text,
                   bool editable = false);

}  // namespace joinscope
