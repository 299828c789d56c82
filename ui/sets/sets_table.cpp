#include "ui/sets/sets_table.hpp"

#include <QHeaderView>

#include "ui/render/theme.hpp"

namespace joinscope {

SetsTable::SetsTable(const QString& name, const QStringList& columns) {
  setAccessibleName(name);
  for (const QString& title : columns) add_column(title);
  setSelectionBehavior(SelectRows);
  setSelectionMode(SingleSelection);
  setTabKeyNavigation(false);
  setShowGrid(false);
  setWordWrap(false);
  verticalHeader()->hide();
  verticalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
  QHeaderView* header = horizontalHeader();
  header->setHighlightSections(false);
  header->setMinimumSectionSize(theme().scaled(64));
  header->setSectionResizeMode(QHeaderView::ResizeToContents);
  header->setSectionResizeMode(0, QHeaderView::Stretch);
  header->setDefaultAlignment(Qt::AlignRight | Qt::AlignVCenter);
  horizontalHeaderItem(0)->setTextAlignment(Qt::AlignLeft | Qt::AlignVCenter);
}

void SetsTable::add_column(const QString& title, const QString& tip) {
  auto* heading = new QTableWidgetItem(title);
  heading->setToolTip(tip);
  setColumnCount(columnCount() + 1);
  setHorizontalHeaderItem(columnCount() - 1, heading);
}

void SetsTable::show_rows(const QList<QStringList>& rows, int editable_column) {
  const QSignalBlocker quiet(this);
  setRowCount(static_cast<int>(rows.size()));
  for (int row = 0; row < rowCount(); ++row) {
    for (int column = 0; column < columnCount(); ++column) {
      if (item(row, column) == nullptr) setItem(row, column, new QTableWidgetItem);
      QTableWidgetItem* cell = item(row, column);
      cell->setText(rows[row].value(column, "–"));
      cell->setTextAlignment(Qt::AlignVCenter | (column == 0 ? Qt::AlignLeft : Qt::AlignRight));
      cell->setFlags(cell->flags().setFlag(Qt::ItemIsEditable, column == editable_column));
    }
  }
}

}  // namespace joinscope
