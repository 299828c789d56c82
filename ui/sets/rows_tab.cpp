#include "ui/sets/rows_tab.hpp"

#include <QFileInfo>
#include <algorithm>

#include "core/vectors/row_filter.hpp"
#include "core/vectors/set_change.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/render/format.hpp"
#include "ui/render/icons.hpp"
#include "ui/sets/add_dialog.hpp"
#include "ui/sets/describe_sets.hpp"
#include "ui/sets/row_chooser.hpp"
#include "ui/sets/rows_map.hpp"
#include "ui/sets/sets_tables.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/lasso.hpp"

namespace joinscope {
namespace {

/// `stem`, with a number after it if a set has that name.
std::string free_set_name(const Collection& collection, const QString& stem) {
  std::string name = stem.toStdString();
  for (int number = 2; std::ranges::count(collection.sets, name, &NamedSet::name) > 0; ++number) {
    name = QString("%1 %2").arg(stem, QString::number(number)).toStdString();
  }
  return name;
}

QString added_set_summary(const Collection& collection, const std::vector<std::string>& warnings) {
  const auto& [name, set] = collection.sets.back();
  QString text = QObject::tr("Added the set %1, of %2.")
                     .arg(to_qt(name), format_count(static_cast<double>(set->rows()),
                                                    QObject::tr("row"), QObject::tr("rows")));
  for (const std::string& warning : warnings) text += " " + to_qt(warning);
  return text;
}

}  // namespace

RowsTab::RowsTab(SetsEditor& editor)
    : editor_(editor),
      table_(make_sets_table(tr("Sets"), {tr("Set"), tr("Rows"), tr("Deleted"), tr("Own index")})),
      remove_(make_button(tr("Remove set"), tr("With its indexes and maps"))),
      unite_(make_button(tr("Unite"), tr("Make one index over all sets, which serves every pair"))),
      rows_heading_(new ElidedLabel("heading")),
      chooser_(new RowChooser(tr("Chosen rows"), [this] { return selected_rows(); })),
      delete_(make_button(tr("Delete rows"), tr("The other rows keep their numbers"))),
      extract_(make_button(tr("Copy to a new set"), tr("Make a further set of the chosen rows"))),
      map_(new RowsMap(editor.state())) {
  auto* row = new QHBoxLayout(this);
  row->setSpacing(12);
  row->addWidget(make_controls());
  row->addWidget(map_, 1);

  connect(table_, &QTableWidget::cellChanged, this, &RowsTab::rename);
  connect(table_, &QTableWidget::itemSelectionChanged, this, &RowsTab::show_choice);
  connect(remove_, &QPushButton::clicked, this, &RowsTab::remove_current);
  connect(unite_, &QPushButton::clicked, this, &RowsTab::unite);
  connect(chooser_, &RowChooser::chosen, this, &RowsTab::show_choice);
  connect(delete_, &QPushButton::clicked, this, &RowsTab::delete_chosen);
  connect(extract_, &QPushButton::clicked, this, &RowsTab::extract_chosen);
  connect(&editor, &SetsEditor::changed, this, &RowsTab::refresh);
  connect(&editor.state(), &AppState::selection_changed, this, &RowsTab::follow_selection);
  refresh();
}

QWidget* RowsTab::make_controls() {
  QPushButton* add = make_button(tr("Add set…"), tr("Read a further set from a file"));
  QPushButton* insert = make_button(tr("Add rows…"), tr("Append the rows of a file to this set"));
  add->setIcon(icon("plus"));
  insert->setIcon(icon("plus"));
  delete_->setIcon(icon("trash"));
  extract_->setIcon(icon("copy"));
  table_->setToolTip(tr("F2 or a double click renames a set"));
  connect(add, &QPushButton::clicked, this, &RowsTab::add_set_from_file);
  connect(insert, &QPushButton::clicked, this, &RowsTab::insert_from_file);

  auto* controls = new QWidget;
  auto* column = new QVBoxLayout(controls);
  const auto add_buttons = [&](std::initializer_list<QPushButton*> buttons) {
    auto* row = new QHBoxLayout;
    column->addLayout(row);
    for (QPushButton* button : buttons) row->addWidget(button);
    row->addStretch();
  };
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(table_, 1);
  add_buttons({add, remove_, unite_});
  column->addSpacing(14);
  column->addWidget(rows_heading_);
  column->addWidget(make_paragraph(
      tr("Indexes and maps follow without a rebuild, and rows keep their numbers."), "muted"));
  add_buttons({insert});
  column->addSpacing(6);
  column->addWidget(
      make_paragraph(tr("To delete or copy rows, choose them here or on the map:"), "muted"));
  QAction* lasso = make_action(this, tr("Lasso"), "lasso", Qt::Key_L);
  lasso->setCheckable(true);
  auto* choice = new QHBoxLayout;
  column->addLayout(choice);
  choice->addWidget(chooser_, 1);
  choice->addWidget(make_tool_button(lasso, Qt::ToolButtonTextBesideIcon), 0, Qt::AlignTop);
  connect_lasso(lasso, map_);
  add_buttons({delete_, extract_});
  column->addStretch(1);
  keep_width(controls, 350);
  return controls;
}

SetId RowsTab::current() const {
  return std::min<SetId>(std::max(table_->currentRow(), 0), editor_.collection().sets.size() - 1);
}

std::vector<RowId> RowsTab::selected_rows() const {
  const Selection& selection = editor_.state().selection();
  if (current() == editor_.pair().data && !selection.data.empty()) return selection.data;
  return current() == editor_.pair().queries ? selection.queries : std::vector<RowId>();
}

std::optional<NamedSet> RowsTab::ask_for_rows(const QString& title) {
  const QString file = ask_open_paths(*this, title, input_filters()).value(0);
  if (file.isEmpty()) return std::nullopt;
  AddDialog dialog(editor_.state().jobs(), title, file, shown_->dimension(), *this);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  return NamedSet{QFileInfo(dialog.file()).baseName().toStdString(), dialog.rows()};
}

void RowsTab::add_set_from_file() {
  const std::optional<NamedSet> read = ask_for_rows(tr("Add a set"));
  if (!read) return;
  editor_.apply(tr("Adding the set"), [read = *read](SetsDraft& draft, const Progress&) {
    const QString stem = read.name.empty() ? "set" : to_qt(read.name);
    const auto warnings =
        add_set(draft.collection, free_set_name(draft.collection, stem), read.set);
    return added_set_summary(draft.collection, warnings);
  });
}

void RowsTab::rename(int row) {
  const QString name = table_->item(row, 0)->text().trimmed();
  editor_.apply(tr("Renaming the set"), [row, name](SetsDraft& draft, const Progress&) {
    const QString before = to_qt(draft.collection.sets.at(row).name);
    rename_set(draft.collection, row, name.toStdString());
    return tr("Renamed %1 to %2.").arg(before, name);
  });
}

void RowsTab::remove_current() {
  editor_.apply(tr("Removing the set"), [set = current()](SetsDraft& draft, const Progress&) {
    const QString name = to_qt(draft.collection.sets[set].name);
    remove_set(draft.collection, set);
    if (draft.pair.queries == set) draft.query_filter = nullptr;
    if (draft.pair.data == set) draft.data_filter = nullptr;
    draft.pair = pair_without(draft.pair, set);
    return tr("Removed the set %1.").arg(name);
  });
}

void RowsTab::unite() {
  editor_.apply(tr("Uniting the sets"), [](SetsDraft& draft, const Progress& progress) {
    const auto nodes = unite_sets(draft.collection, false, progress)->space.size();
    return tr("One index of %1 nodes now serves every pair.")
        .arg(format_count(static_cast<double>(nodes)));
  });
}

void RowsTab::insert_from_file() {
  const auto read = ask_for_rows(tr("Add rows to %1").arg(editor_.name(current())));
  if (!read) return;
  editor_.apply(tr("Adding rows"),
                [rows = read->set, set = current()](SetsDraft& draft, const Progress& progress) {
                  const UpdateReport report = insert_rows(draft.collection, set, *rows, progress);
                  return update_summary(to_qt(draft.collection.sets[set].name), report);
                });
}

void RowsTab::delete_chosen() {
  editor_.apply(tr("Deleting rows"), [set = current(), rows = chooser_->rows()](
                                         SetsDraft& draft, const Progress& progress) {
    const UpdateReport report = delete_rows(draft.collection, set, *rows, progress);
    return update_summary(to_qt(draft.collection.sets[set].name), report);
  });
}

void RowsTab::extract_chosen() {
  editor_.apply(tr("Copying rows"), [set = current(), rows = chooser_->rows()](SetsDraft& draft,
                                                                               const Progress&) {
    const auto& [name, from] = draft.collection.sets[set];
    const VectorSetPtr part = share(from->select(live_rows_among(*from, *rows)));
    const std::vector<std::string> labels = distinct_labels(*part);
    const bool one_label = labels.size() == 1 && !labels.front().empty();
    const QString stem = one_label ? to_qt(labels.front()) : tr("part of %1").arg(to_qt(name));
    add_set(draft.collection, free_set_name(draft.collection, stem), part);
    return added_set_summary(draft.collection, {});
  });
}

void RowsTab::follow_selection() {
  if (editor_.collection().sets.empty()) return;
  show_choice();
  chooser_->take_selection(isVisible() && !selected_rows().empty());
}

void RowsTab::refresh() {
  const Collection& collection = editor_.collection();
  if (collection.sets.empty() || editor_.busy()) return;
  const QSignalBlocker quiet(table_);
  table_->setRowCount(static_cast<int>(collection.sets.size()));
  for (SetId id = 0; id < collection.sets.size(); ++id) {
    const auto& [name, set] = collection.sets[id];
    const IndexPtr index = collection.index_of({id, id});
    set_sets_cell(*table_, id, 0, to_qt(name), true);
    set_sets_cell(*table_, id, 1, format_count(static_cast<double>(live_rows(*set))));
    set_sets_cell(*table_, id, 2, format_count(static_cast<double>(set->rows() - live_rows(*set))));
    set_sets_cell(*table_, id, 3, index ? to_qt(name_of(index->kind)).toUpper() : tr("not yet"));
  }
  if (table_->currentRow() < 0) table_->setCurrentCell(0, 0);
  remove_->setEnabled(collection.sets.size() > 1);
  unite_->setEnabled(collection.sets.size() > 1 && !collection.union_index());
  show_choice();
}

void RowsTab::show_choice() {
  if (editor_.collection().sets.empty()) return;
  const SetId set = current();
  if (shown_ != editor_.collection().sets[set].set) {
    shown_ = editor_.collection().sets[set].set;
    chooser_->show_rows(shown_, nullptr);
  }
  rows_heading_->setText(tr("Rows of %1").arg(editor_.name(set)));
  const RowChooser::Rows rows = chooser_->valid() ? chooser_->rows() : nullptr;
  delete_->setEnabled(rows != nullptr);
  extract_->setEnabled(rows != nullptr);
  map_->emphasise(shown_, rows);
}

}  // namespace joinscope
