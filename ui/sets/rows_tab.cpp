#include <QDialog>
#include <QFileInfo>
#include <QScreen>
#include <algorithm>

#include "core/api/rows.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/files/source_panel.hpp"
#include "ui/render/theme.hpp"
#include "ui/sets/describe_sets.hpp"
#include "ui/sets/parts.hpp"
#include "ui/sets/row_chooser.hpp"
#include "ui/sets/sets_table.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/lasso.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows_map.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

/// `stem`, with a number after it if a set has that name.
std::string free_set_name(const Catalog& catalog, const QString& stem) {
  std::string name = stem.toStdString();
  for (int number = 2; std::ranges::count(catalog.sets, name, &NamedSet::name) > 0; ++number)
    name = QString("%1 %2").arg(stem, QString::number(number)).toStdString();
  return name;
}

QString added_set_summary(const Edited& edited) {
  const NamedSet& added = edited.project.catalog().sets.back();
  return tr("Added the set %1, of %2.").arg(to_qt(added.name), count_of_rows(added.set->rows()));
}

/// Asks for a file, shows what was understood of it, and lets the user correct that. The rows can
/// be added only once they have the project's dimension, and are named after their file.
std::optional<edit::AddSet> ask_for_rows(QWidget& parent, AppState& state, const QString& title) {
  const QString file = ask_open_paths(parent, title, input_filters()).value(0);
  if (file.isEmpty()) return std::nullopt;
  QDialog dialog(&parent);
  auto* source = new SourcePanel(state.jobs(), false, {title, tr("Vectors"), tr("Choose a file.")});
  QLabel* objection = named(make_paragraph({}, "warning"), tr("Why they cannot be added"));
  QPushButton* add = make_button(tr("Add"), tr("Add these rows to the project"), "primary");
  QPushButton* cancel = make_button(tr("Cancel"), tr("Add nothing"));
  QLayout* footer = make_row({wide(objection), on_click(cancel, &dialog, &QDialog::reject),
                              on_click(add, &dialog, &QDialog::accept)});
  dialog.setLayout(make_column({wide(make_scrolling(source)), footer}, {.margins = kPageMargins}));
  dialog.setWindowTitle(title);
  dialog.resize(
      QSize(theme().scaled(620), theme().scaled(560)).boundedTo(parent.screen()->availableSize()));
  cancel->setAutoDefault(false);
  add->setDefault(true);
  QObject::connect(
      source, &SourcePanel::changed, &dialog, [=, wanted = state.workload().data->dimension()] {
        const VectorSetPtr& rows = source->loaded().set;
        objection->clear();
        if (rows && rows->dimension() != wanted)
          objection->setText(tr("These rows have %1 dimensions, and the project's have %2.")
                                 .arg(rows->dimension())
                                 .arg(wanted));
        add->setEnabled(rows && rows->dimension() == wanted && !source->reading());
      });
  source->set_source({to_path(file)});
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;
  state.note_opened(source->opened());
  const QString stem = QFileInfo(from_path(source->source().file)).baseName();
  return edit::AddSet{free_set_name(state.catalog(), stem.isEmpty() ? "set" : stem),
                      source->loaded().set, source->loaded().graph};
}

/// Adds and removes sets, and rows of a set.
class RowsTab : public StateView {
 public:
  explicit RowsTab(AppState& state) : StateView(state) {
    QPushButton* add = make_button(tr("Add set…"), tr("Read a further set from a file"));
    QPushButton* insert = make_button(tr("Add rows…"), tr("Append the rows of a file to this set"));
    QAction* lasso = make_action(this, tr("Lasso"), "lasso", Qt::Key_L);
    lasso->setCheckable(true);
    table_->setToolTip(tr("F2 or a double click renames a set"));
    QWidget* controls = holder(make_column(
        {wide(table_), make_row({add, remove_, unite_, kStretch}), gap(14), heading_,
         make_paragraph(
             tr("Indexes and NN-Maps follow without a rebuild, and rows keep their numbers."),
             "muted"),
         make_row({insert, kStretch}), gap(6),
         make_paragraph(tr("To delete or copy rows, choose them here or on the map:"), "muted"),
         make_row({wide(chooser_),
                   aligned(make_tool_button(lasso, Qt::ToolButtonTextBesideIcon), Qt::AlignTop)}),
         make_row({delete_, copy_, kStretch}), wide(kStretch)}));
    keep_width(controls, 350);
    setLayout(make_row({controls, wide(map_)}, {.spacing = 12, .margins = kPageMargins}));

    on_click(with_icon(add, "plus"), this, &RowsTab::add_set);
    on_click(remove_, this, &RowsTab::remove_set);
    on_click(unite_, this, &RowsTab::unite);
    on_click(with_icon(insert, "plus"), this, &RowsTab::insert_rows);
    on_click(with_icon(delete_, "trash"), this, [this] {
      change_rows(tr("Deleting rows"), edit::DeleteRows{current(), *chooser_->rows()});
    });
    on_click(with_icon(copy_, "copy"), this, &RowsTab::copy_rows);
    connect_lasso(lasso, map_);
    connect(table_, &QTableWidget::cellChanged, this, &RowsTab::rename);
    connect(table_, &QTableWidget::itemSelectionChanged, this, &RowsTab::show_choice);
    connect(chooser_, &RowChooser::chosen, this, &RowsTab::show_choice);
    connect(&state, &AppState::selection_changed, this, [this] {
      if (!state_.project()) return;
      show_choice();
      chooser_->take_selection(isVisible() && !selected_rows().empty());
    });
    // Any job may have built a graph.
    connect(&state.jobs(), &Jobs::changed, this, [this] {
      if (isVisible()) redraw();
    });
  }

 private:
  /// The set that is chosen in the table.
  [[nodiscard]] SetId current() const {
    return std::min<SetId>(std::max(table_->currentRow(), 0), state_.catalog().sets.size() - 1);
  }
  [[nodiscard]] QString current_name() const { return set_name(state_.catalog(), current()); }

  [[nodiscard]] std::vector<RowId> selected_rows() const {
    const Selection& selection = state_.selection();
    if (current() == state_.spec().sides.data && !selection.data.empty()) return selection.data;
    return current() == state_.spec().sides.queries ? selection.queries : std::vector<RowId>();
  }

  void add_set() {
    if (const auto read = ask_for_rows(*this, state_, tr("Add a set")))
      state_.edit(tr("Adding the set"), *read, added_set_summary);
  }

  void rename(int row) {
    const QString name = table_->item(row, 0)->text().trimmed();
    state_.edit(tr("Renaming the set"),
                edit::RenameSet{static_cast<SetId>(row), name.toStdString()},
                saying(tr("Renamed %1 to %2.").arg(set_name(state_.catalog(), row), name)));
  }

  void remove_set() {
    state_.edit(tr("Removing the set"), edit::RemoveSet{current()},
                saying(tr("Removed the set %1.").arg(current_name())));
  }

  void unite() {
    state_.edit(tr("Uniting the sets"), edit::UniteSets(), [](const Edited& edited) {
      const IndexPtr united = edited.project.catalog().union_index(edited.spec.index);
      return tr("One index of %1 nodes now serves every pair.")
          .arg(format_count(graph_of(*united).size()));
    });
  }

  void change_rows(const QString& title, const Edit& change) {
    state_.edit(title, change, [name = current_name()](const Edited& edited) {
      return update_summary(name, edited.report);
    });
  }

  void insert_rows() {
    if (const auto read = ask_for_rows(*this, state_, tr("Add rows to %1").arg(current_name())))
      change_rows(tr("Adding rows"), edit::InsertRows{current(), read->rows});
  }

  void copy_rows() {
    const std::vector<RowId> rows = live_rows_among(*shown_, *chooser_->rows());
    const auto label_of = [this](RowId row) { return entry_of(shown_->labels(), row); };
    const auto label = label_of(rows.front());
    const bool one_label =
        !label.empty() && std::ranges::count(rows, label, label_of) == std::ssize(rows);
    const QString stem = one_label ? to_qt(label) : tr("part of %1").arg(current_name());
    state_.edit(tr("Copying rows"),
                edit::CopyRows{current(), *chooser_->rows(), free_set_name(state_.catalog(), stem)},
                added_set_summary);
  }

  void draw() override {
    if (state_.editing()) return;
    const Catalog& catalog = state_.catalog();
    QList<QStringList> rows;
    for (SetId id = 0; id < catalog.sets.size(); ++id) {
      const VectorSet& set = *catalog.sets[id].set;
      const IndexPtr own =
          state_.project()->built_index(state_.spec().whole({id, id}), IndexRole::kData);
      rows.append({set_name(catalog, id), format_count(live_rows(set)),
                   format_count(set.rows() - live_rows(set)),
                   own ? to_qt(about(facts_of(*own).options.kind).title) : tr("not yet")});
    }
    table_->show_rows(rows, 0);
    if (table_->currentRow() < 0) table_->setCurrentCell(0, 0);
    remove_->setEnabled(catalog.sets.size() > 1);
    unite_->setEnabled(catalog.sets.size() > 1 && !catalog.union_index(state_.spec().index));
    show_choice();
  }

  void show_choice() {
    if (!state_.project()) return;
    const VectorSetPtr& set = state_.catalog().sets[current()].set;
    if (std::exchange(shown_, set) != set) chooser_->show_rows(set, nullptr);
    heading_->setText(tr("Rows of %1").arg(current_name()));
    const RowChooser::Rows rows = chooser_->valid() ? chooser_->rows() : nullptr;
    delete_->setEnabled(rows != nullptr);
    copy_->setEnabled(rows != nullptr);
    map_->emphasise(set, rows);
  }

  SetsTable* table_ =
      new SetsTable(tr("Sets"), {tr("Set"), tr("Rows"), tr("Deleted"), tr("Own index")});
  QPushButton* remove_ = make_button(tr("Remove set"), tr("With its indexes and NN-Maps"));
  QPushButton* unite_ =
      make_button(tr("Unite"), tr("Make one index over all sets, which serves every pair"));
  QLabel* heading_ = new ElidedLabel("heading");
  RowChooser* chooser_ = new RowChooser(tr("Chosen rows"), [this] { return selected_rows(); });
  QPushButton* delete_ = make_button(tr("Delete rows"), tr("The other rows keep their numbers"));
  QPushButton* copy_ =
      make_button(tr("Copy to a new set"), tr("Make a further set of the chosen rows"));
  RowsMap* map_ = new RowsMap(state_, tr("Chosen"));
  /// The set that the chooser shows.
  VectorSetPtr shown_;
};

}  // namespace

QWidget* make_rows_tab(AppState& state) {
  return new RowsTab(state);
}

}  // namespace joinscope
