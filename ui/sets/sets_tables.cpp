#include "ui/sets/sets_tables.hpp"

#include <QHeaderView>

#include "ui/render/theme.hpp"

namespace joinscope {

QTableWidget* make_sets_table(const QString& name, const QStringList& columns) {
  auto* table = new QTableWidget(0, static_cast<int>(columns.size()));
  table->setAccessibleName(name);
  table->setHorizontalHeaderLabels(columns);
  table->setSelectionBehavior(QAbstractItemView::SelectRows);
  table->setSelectionMode(QAbstractItemView::SingleSelection);
  table->setTabKeyNavigation(false);
  table->setShowGrid(false);
  table->setWordWrap(false);
  table->verticalHeader()->hide();
  table->verticalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
  QHeaderView* header = table->horizontalHeader();
  header->setHighlightSections(false);
  header->setMinimumSectionSize(theme().scaled(64));
  header->setSectionResizeMode(QHeaderView::ResizeToContents);
  header->setSectionResizeMode(0, QHeaderView::Stretch);
  header->setDefaultAlignment(Qt::AlignRight | Qt::AlignVCenter);
  table->horizontalHeaderItem(0)->setTextAlignment(Qt::AlignLeft | Qt::AlignVCenter);
  return table;
}

void set_sets_cell(QTableWidget& table, std::size_t row, int column, const QString& text,
                   bool editable) {
  const QSignalBlocker quiet(table);
  QTableWidgetItem* item = table.item(static_cast<int>(row), column);
  if (item == nullptr) table.setItem(static_cast<int>(row), column, item = new QTableWidgetItem);
  item->setText(text);
  item->setTextAlignment(Qt::AlignVCenter | (column == 0 ? Qt::AlignLeft : Qt::AlignRight));
  item->setFlags(item->flags().setFlag(Qt::ItemIsEditable, editable));
}

}  // namespace joinscope
