#include "ui/explore/query_table.hpp"

#include <QApplication>
#include <QClipboard>
#include <QHeaderView>
#include <QMenu>
#include <QPainter>
#include <algorithm>
#include <utility>

#include "core/api/files.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

QString describe_selection(const Selection& selection) {
  QStringList counts;
  if (!selection.queries.empty()) {
    counts << format_count(selection.queries.size(), "query", "queries");
  }
  if (!selection.data.empty()) {
    counts << format_count(selection.data.size(), "data row", "data rows");
  }
  return QString("%1: %2").arg(selection.title, counts.join(", "));
}

}  // namespace

QueryTable::QueryTable(AppState& state)
    : state_(state),
      model_(new QueryModel(state, this)),
      table_(make_row_table(tr("Queries"), model_)) {
  set_up_table();
  QAction* paste = add_command(this, tr("Paste a query vector"), "plus", Qt::CTRL | Qt::Key_V,
                               &QueryTable::paste_vector);
  QBoxLayout* top =
      make_row({wide(search_), make_worst_button(), make_tool_button(paste)}, {.spacing = 4});
  setLayout(make_column({top, make_selection_chip(), wide(table_)},
                        {.spacing = 4, .margins = {10, 6, 10, 6}}));

  connect(search_, &QLineEdit::returnPressed, this, &QueryTable::go_to_typed);
  add_command(this, tr("Go to a query by row or name"), {}, Qt::Key_G,
              [this] { search_->setFocus(Qt::ShortcutFocusReason); });
  add_command(this, tr("Previous query"), {}, Qt::Key_Comma, [this] { move_by(-1); });
  add_command(this, tr("Next query"), {}, Qt::Key_Period, [this] { move_by(1); });
  connect(&state, &AppState::query_changed, this, &QueryTable::show_query);
  connect(model_, &QueryModel::modelReset, this, &QueryTable::show_query, Qt::QueuedConnection);
  connect(model_, &QueryModel::arranged, this, [this] {
    table_->setColumnHidden(QueryModel::kOod, !model_->has_ood());
    // Every query of a top-k search has k.
    table_->setColumnHidden(QueryModel::kSaved, !state_.config().shares_work());
    table_->setColumnHidden(QueryModel::kMatches, state_.spec().is_nearest());
    if (std::exchange(going_to_top_, false) && model_->rowCount() > 0) {
      state_.select_query(model_->query_at(0));
    }
  });
}

void QueryTable::set_up_table() {
  table_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  table_->setMinimumHeight(88);
  table_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  QHeaderView* header = table_->horizontalHeader();
  header->setMinimumSectionSize(20);
  header->setSectionResizeMode(QueryModel::kQuery, QHeaderView::Stretch);
  table_->sortByColumn(QueryModel::kQuery, Qt::AscendingOrder);
  table_->setSortingEnabled(true);
  header->setSortIndicatorShown(false);
  connect(header, &QHeaderView::sortIndicatorChanged, header->viewport(),
          qOverload<>(&QWidget::update));
  const auto fit = [this] {
    table_->verticalHeader()->setDefaultSectionSize(theme().scaled(21));
    for (const auto& [column, width] : {std::pair(QueryModel::kMatches, 59),
                                        {QueryModel::kRecall, 46},
                                        {QueryModel::kSteps, 68},
                                        {QueryModel::kSaved, 48},
                                        {QueryModel::kOod, 39}}) {
      table_->setColumnWidth(column, theme().scaled(width));
    }
  };
  connect(&theme(), &Theme::changed, this, fit);
  fit();
  connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
          [this](const QItemSelection& selected) {
            if (selected.isEmpty()) return;
            const RowId query = model_->query_at(selected.first().top());
            if (query != state_.query()) state_.select_query(query);
          });
}

QToolButton* QueryTable::make_worst_button() {
  QToolButton* button = make_menu_button(tr("Worst"), "warning", tr("Go to the worst queries"));
  button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  const auto add = [&](const QString& text, const QKeySequence& key, int column,
                       Qt::SortOrder order) {
    QAction* action = add_command(this, text, {}, key, [this, column, order] {
      going_to_top_ = true;
      table_->sortByColumn(column, order);
    });
    button->menu()->addAction(action);
    return action;
  };
  add(tr("Query of the lowest recall"), Qt::Key_W, QueryModel::kRecall, Qt::AscendingOrder);
  add(tr("Query of the most distances"), Qt::SHIFT | Qt::Key_W, QueryModel::kSteps,
      Qt::DescendingOrder);
  QAction* ood =
      add(tr("Query of the highest OOD score"), {}, QueryModel::kOod, Qt::DescendingOrder);
  connect(model_, &QueryModel::arranged, ood, [this, ood] { ood->setVisible(model_->has_ood()); });
  return button;
}

QWidget* QueryTable::make_selection_chip() {
  QFrame* chip = make_frame("chip");
  auto* label = named(make_paragraph({}, "small"), tr("Selection"));
  QAction* clear = add_command(chip, tr("Clear the selection"), "close", Qt::Key_Backspace,
                               [this] { state_.set_selection({}); });
  chip->setLayout(make_row({wide(label), make_tool_button(clear)}, {.margins = {8, 0, 0, 0}}));
  chip->hide();
  connect(&state_, &AppState::selection_changed, this, [this, chip, label] {
    label->setText(describe_selection(state_.selection()));
    chip->setVisible(!state_.selection().empty());
  });
  return chip;
}

void QueryTable::paste_vector() {
  try {
    const VectorSet row = parse_vector(QApplication::clipboard()->text().toStdString());
    if (const std::size_t dimension = state_.workload().data->dimension();
        row.dimension() != dimension)
      throw Error(tr("it has %1 numbers, and the data has %2 dimensions")
                      .arg(row.dimension())
                      .arg(dimension)
                      .toStdString());
    state_.paste_query(row, tr("a pasted vector"));
  } catch (const Error& failure) {
    state_.notify(tr("Copy a query's numbers first. What is on the clipboard will not do: %1.")
                      .arg(to_qt(failure.what())),
                  Severity::kWarning);
  }
}

void QueryTable::go_to_typed() {
  const QString text = search_->text().trimmed();
  if (text.isEmpty()) return;
  const auto query = find_query(*state_.workload().queries, text, state_.query());
  if (!query) {
    state_.notify(tr("No query has the row or name “%1”.").arg(text));
    search_->selectAll();
    return;
  }
  state_.select_query(*query);
  // The keys belong to the play head again.
  table_->setFocus();
}

void QueryTable::move_by(int rows) {
  if (model_->rowCount() == 0) return;
  const int row = std::clamp(model_->row_of(state_.query()) + rows, 0, model_->rowCount() - 1);
  state_.select_query(model_->query_at(row));
}

void QueryTable::show_query() {
  const QModelIndex index = model_->index(model_->row_of(state_.query()), 0);
  if (index.isValid() && table_->selectionModel()->isSelected(index)) return;
  const bool in_view = table_->viewport()->rect().contains(table_->visualRect(index));
  table_->setCurrentIndex(index);
  if (!in_view) table_->scrollTo(index, QAbstractItemView::PositionAtCenter);
}

}  // namespace joinscope
