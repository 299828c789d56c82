#include "ui/sets/rows_tab.hpp"

#include <QFileInfo>
#include <algorithm>

#include "core/api/project.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/render/format.hpp"
#include "ui/render/icons.hpp"
#include "ui/sets/add_dialog.hpp"
#include "ui/sets/describe_sets.hpp"
#include "ui/sets/row_chooser.hpp"
#include "ui/sets/sets_tables.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/lasso.hpp"
#include "ui/widgets/rows_map.hpp"

namespace joinscope {
namespace {

/// `stem`, with a number after it if a set has that name.
std::string free_set_name(const Catalog& catalog, const QString& stem) {
  std::string name = stem.toStdString();
  for (int number = 2; std::ranges::count(catalog.sets, name, &NamedSet::name) > 0; ++number) {
    name = QString("%1 %2").arg(stem, QString::number(number)).toStdString();
  }
  return name;
}

QString added_set_summary(const Edited& edited) {
  const NamedSet& added = edited.project.catalog().sets.back();
  return QObject::tr("Added the set %1, of %2.")
      .arg(to_qt(added.name), format_count(static_cast<double>(added.set->rows()),
                                           QObject::tr("row"), QObject::tr("rows")));
}

}  // namespace

RowsTab::RowsTab(AppState& state)
    : state_(state),
      table_(make_sets_table(tr("Sets"), {tr("Set"), tr("Rows"), tr("Deleted"), tr("Own index")})),
      remove_(make_button(tr("Remove set"), tr("With its indexes and NN-Maps"))),
      unite_(make_button(tr("Unite"), tr("Make one index over all sets, which serves every pair"))),
      rows_heading_(new ElidedLabel("heading")),
      chooser_(new RowChooser(tr("Chosen rows"), [this] { return selected_rows(); })),
      delete_(make_button(tr("Delete rows"), tr("The other rows keep their numbers"))),
      extract_(make_button(tr("Copy to a new set"), tr("Make a further set of the chosen rows"))),
      map_(new RowsMap(state, tr("Chosen"))) {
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
  connect(&state, &AppState::work_changed, this, &RowsTab::refresh);
  connect(&state, &AppState::inputs_changed, this, &RowsTab::refresh);
  // Any job may have built one.
  connect(&state.jobs(), &Jobs::changed, this, &RowsTab::show_graphs);
  connect(&state, &AppState::selection_changed, this, &RowsTab::follow_selection);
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
      tr("Indexes and NN-Maps follow without a rebuild, and rows keep their numbers."), "muted"));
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
  return std::min<SetId>(std::max(table_->currentRow(), 0), state_.catalog().sets.size() - 1);
}

std::vector<RowId> RowsTab::selected_rows() const {
  const Selection& selection = state_.selection();
  if (current() == state_.spec().sides.data && !selection.data.empty()) return selection.data;
  return current() == state_.spec().sides.queries ? selection.queries : std::vector<RowId>();
}

std::optional<edit::AddSet> RowsTab::ask_for_rows(const QString& title) {
  const QString file = ask_open_paths(*this, title, input_filters()).value(0);
  if (file.isEmpty()) return std::nullopt;
  AddDialog dialog(state_.jobs(), title, file, shown_->dimension(), *this);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  const QString stem = QFileInfo(dialog.file()).baseName();
  return edit::AddSet{free_set_name(state_.catalog(), stem.isEmpty() ? "set" : stem),
                      dialog.loaded().set, dialog.loaded().graph};
}

void RowsTab::add_set_from_file() {
  if (const auto read = ask_for_rows(tr("Add a set")))
    state_.edit(tr("Adding the set"), *read, added_set_summary);
}

void RowsTab::rename(int row) {
  const QString name = table_->item(row, 0)->text().trimmed();
  const QString outcome = tr("Renamed %1 to %2.").arg(set_name(state_.catalog(), row), name);
  state_.edit(tr("Renaming the set"), edit::RenameSet{static_cast<SetId>(row), name.toStdString()},
              [outcome](const Edited&) { return QString(outcome); });
}

void RowsTab::remove_current() {
  state_.edit(tr("Removing the set"), edit::RemoveSet{current()},
              [name = set_name(state_.catalog(), current())](const Edited&) {
                return tr("Removed the set %1.").arg(name);
              });
}

void RowsTab::unite() {
  state_.edit(tr("Uniting the sets"), edit::UniteSets(), [](const Edited& edited) {
    const std::size_t nodes = edited.project.catalog().union_index(edited.spec.index)->space.size();
    return tr("One index of %1 nodes now serves every pair.")
        .arg(format_count(static_cast<double>(nodes)));
  });
}

void RowsTab::change_rows(const QString& title, const Edit& change) {
  state_.edit(title, change, [name = set_name(state_.catalog(), current())](const Edited& edited) {
    return update_summary(name, edited.report);
  });
}

void RowsTab::insert_from_file() {
  const auto read = ask_for_rows(tr("Add rows to %1").arg(set_name(state_.catalog(), current())));
  if (read) change_rows(tr("Adding rows"), edit::InsertRows{current(), read->rows});
}

void RowsTab::delete_chosen() {
  change_rows(tr("Deleting rows"), edit::DeleteRows{current(), *chooser_->rows()});
}

void RowsTab::extract_chosen() {
  const std::vector<RowId> rows = live_rows_among(*shown_, *chooser_->rows());
  const auto label_of = [this](RowId row) { return entry_of(shown_->labels(), row); };
  const std::string_view label = label_of(rows.front());
  const bool one_label =
      !label.empty() && std::ranges::count(rows, label, label_of) == std::ssize(rows);
  const QString stem =
      one_label ? to_qt(label) : tr("part of %1").arg(set_name(state_.catalog(), current()));
  state_.edit(tr("Copying rows"),
              edit::CopyRows{current(), *chooser_->rows(), free_set_name(state_.catalog(), stem)},
              added_set_summary);
}

void RowsTab::follow_selection() {
  if (!state_.project()) return;
  show_choice();
  chooser_->take_selection(isVisible() && !selected_rows().empty());
}

void RowsTab::show_graphs() {
  if (!state_.project() || std::ssize(state_.catalog().sets) != table_->rowCount()) return;
  for (SetId id = 0; id < state_.catalog().sets.size(); ++id) {
    const IndexPtr index =
        state_.project()->built_index(state_.spec().whole({id, id}), IndexRole::kData);
    set_sets_cell(*table_, id, 3, index ? to_qt(about(index->options.kind).title) : tr("not yet"));
  }
}

void RowsTab::refresh() {
  if (!state_.project() || state_.editing()) return;
  const Catalog& catalog = state_.catalog();
  const QSignalBlocker quiet(table_);
  table_->setRowCount(static_cast<int>(catalog.sets.size()));
  for (SetId id = 0; id < catalog.sets.size(); ++id) {
    const auto& [name, set, coordinates] = catalog.sets[id];
    set_sets_cell(*table_, id, 0, to_qt(name), true);
    set_sets_cell(*table_, id, 1, format_count(static_cast<double>(live_rows(*set))));
    set_sets_cell(*table_, id, 2, format_count(static_cast<double>(set->rows() - live_rows(*set))));
  }
  show_graphs();
  if (table_->currentRow() < 0) table_->setCurrentCell(0, 0);
  remove_->setEnabled(catalog.sets.size() > 1);
  unite_->setEnabled(catalog.sets.size() > 1 && !catalog.union_index(state_.spec().index));
  show_choice();
}

void RowsTab::show_choice() {
  if (!state_.project()) return;
  const SetId set = current();
  if (shown_ != state_.catalog().sets[set].set) {
    shown_ = state_.catalog().sets[set].set;
    chooser_->show_rows(shown_, nullptr);
  }
  rows_heading_->setText(tr("Rows of %1").arg(set_name(state_.catalog(), set)));
  const RowChooser::Rows rows = chooser_->valid() ? chooser_->rows() : nullptr;
  delete_->setEnabled(rows != nullptr);
  extract_->setEnabled(rows != nullptr);
  map_->emphasise(shown_, rows);
}

}  // namespace joinscope
