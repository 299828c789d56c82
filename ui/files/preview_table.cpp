#include "ui/files/preview_table.hpp"

#include <QFileInfo>
#include <QHeaderView>
#include <algorithm>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {

PreviewTable::PreviewTable() {
  setEditTriggers(NoEditTriggers);
  setSelectionMode(NoSelection);
  setTabKeyNavigation(false);
  setWordWrap(false);
  verticalHeader()->setDefaultSectionSize(theme().scaled(22));
  horizontalHeader()->setMaximumSectionSize(theme().scaled(150));
  horizontalHeader()->setMinimumSectionSize(theme().scaled(48));
}

void PreviewTable::show_set(const VectorSet* set) {
  setColumnCount(0);
  setRowCount(set != nullptr ? static_cast<int>(std::min(set->rows(), kRows)) : 0);
  if (set == nullptr) return;
  const auto add_column = [&](const QString& title, Qt::Alignment alignment, const auto& text_of) {
    const int column = columnCount();
    insertColumn(column);
    setHorizontalHeaderItem(column, new QTableWidgetItem(title));
    horizontalHeaderItem(column)->setTextAlignment(alignment | Qt::AlignVCenter);
    for (int row = 0; row < rowCount(); ++row) {
      setItem(row, column, new QTableWidgetItem(text_of(row)));
      item(row, column)->setTextAlignment(alignment | Qt::AlignVCenter);
    }
  };
  const auto add_texts = [&](const QString& title, const Texts& list, bool paths) {
    if (list.empty()) return;
    add_column(title, Qt::AlignLeft, [&](int row) {
      return paths ? QFileInfo(to_qt(list[row])).fileName() : to_qt(list[row]).simplified();
    });
  };
  add_texts(tr("Name"), set->names(), false);
  add_texts(tr("Label"), set->labels(), false);
  add_texts(tr("Key"), set->keys(), false);
  add_texts(tr("Image"), set->image_paths(), true);
  for (const std::string& name : set->info().text.columns) {
    const SideColumn* column = set->columns().find(name);
    if (column == set->columns().with_role(ColumnRole::kName)) continue;
    add_column(to_qt(name), Qt::AlignLeft,
               [&](int row) { return to_qt(column->text(row)).simplified().left(80); });
  }
  std::vector<float> values(set->info().text.awaits_encoder() ? 0 : set->dimension());
  for (std::size_t axis = 0; axis < std::min<std::size_t>(values.size(), 24); ++axis) {
    add_column(QString::number(axis), Qt::AlignRight, [&](int row) {
      set->copy_row(row, values);
      return QString::number(values[axis], 'g', 5);
    });
  }
  QStringList ids;
  for (int row = 0; row < rowCount(); ++row) ids << to_qt(id_of(*set, row).text());
  setVerticalHeaderLabels(ids);
  for (int column = 0; column < columnCount(); ++column) {
    resizeColumnToContents(column);
    setColumnWidth(column, columnWidth(column) + theme().scaled(10));
  }
}

}  // namespace joinscope
