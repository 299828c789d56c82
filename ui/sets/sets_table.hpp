#pragma once

#include <QTableWidget>

namespace joinscope {

/// A column of text that takes the spare width, and then columns of figures. Whole rows are
/// selected, and Tab leaves it.
class SetsTable : public QTableWidget {
 public:
  SetsTable(const QString& name, const QStringList& columns);

  void add_column(const QString& title, const QString& tip = {});
  /// Emits nothing, and keeps the selection. Cells past the end of a row show a dash.
  void show_rows(const QList<QStringList>& rows, int editable_column = -1);
};

}  // namespace joinscope
