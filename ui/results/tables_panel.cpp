#include "ui/results/tables_panel.hpp"

#include <QHeaderView>
#include <utility>

#include "ui/render/format.hpp"
#include "ui/results/gallery.hpp"
#include "ui/results/pair_card.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {

TablesPanel::TablesPanel(Cleaning& cleaning)
    : cleaning_(cleaning),
      state_(cleaning.state()),
      model_(new ListingModel(state_.jobs(), this)),
      table_(make_row_table(tr("Results"), model_)),
      card_(new PairCard(cleaning, tr("Pair"), true)),
      gallery_(new Gallery(cleaning)) {
  set_up_table();
  details_->addWidget(card_);
  details_->addWidget(gallery_);
  setLayout(make_column({make_top(), wide(table_, 3), make_row({wide(standing_), clear_selection_}),
                         wide(details_, 2)},
                        {.spacing = 6, .margins = {10, 8, 10, 8}}));

  connect(clear_selection_, &QPushButton::clicked, this, [this] { state_.set_selection({}); });
  connect(model_, &ListingModel::arranged, this, &TablesPanel::show_arranged);
  connect(&state_, &AppState::selection_changed, this, &TablesPanel::arrange);
  connect(&state_, &AppState::project_changed, this, [this](bool fresh) {
    listing_.reset();
    source_ = {};
    arrange();
    if (!fresh) return;
    search_->clear();
    orders_ = {};
    tables_->set_current(kPairs);
  });
  connect(&cleaning, &Cleaning::changed, this, &TablesPanel::follow_results);
  state_.follow(this, &TablesPanel::follow_results,
                {&AppState::join_changed, &AppState::advice_changed, &AppState::settings_changed,
                 &AppState::workspace_changed});
}

QWidget* TablesPanel::make_top() {
  tables_->add(tr("Pairs"), tr("Every pair under the threshold (1)"));
  tables_->add(tr("Groups"), tr("Rows that chains of pairs connect (2)"));
  tables_->add(tr("Rows"), tr("Whether each row is kept, and what stands in for it (3)"));
  tables_->add(tr("Labels"), tr("How many rows of each label are dropped (4)"));
  tables_->set_current(kPairs);
  for (const Table table : {kPairs, kGroups, kRows, kLabels}) {
    QAbstractButton* button = tables_->button(table);
    connect(make_action(this, tr("The table of %1").arg(button->text().toLower()), {},
                        static_cast<Qt::Key>(Qt::Key_1 + static_cast<int>(table))),
            &QAction::triggered, button, &QAbstractButton::click);
  }
  search_->setClearButtonEnabled(true);
  add_command(this, tr("Search the table"), {}, QKeySequence::Find,
              [this] { search_->setFocus(); });
  connect(search_, &QLineEdit::textChanged, this, &TablesPanel::arrange);
  connect(tables_, &Segmented::chosen, this, &TablesPanel::follow_results);
  return holder(make_row({wide(tables_), wide(search_)}));
}

void TablesPanel::set_up_table() {
  QHeaderView* header = table_->horizontalHeader();
  connect(header, &QHeaderView::sectionClicked, this, [this](int column) {
    Order& order = orders_.at(tables_->current());
    order = {column, order.column == column && order.direction == Qt::AscendingOrder
                         ? Qt::DescendingOrder
                         : Qt::AscendingOrder};
    arrange();
  });
  connect(table_->selectionModel(), &QItemSelectionModel::currentRowChanged, this,
          &TablesPanel::show_subject);
}

void TablesPanel::search_for(RowRef row) {
  search_->setText(to_qt(id_of(set_of(state_.workload(), row.side), row.row).text()));
}

ListingPtr TablesPanel::wanted_listing() const {
  const FindingsPtr cleaned = cleaning_.cleaned();
  if (tables_->current() == kPairs) {
    if (state_.join().current()) return list_pairs(state_.join().run());
    return state_.nearest()
               ? list_sampled_pairs(state_.workload(), state_.nearest(), state_.threshold())
               : nullptr;
  }
  if (!cleaned) return nullptr;
  if (tables_->current() == kGroups) return list_groups(cleaned);
  return tables_->current() == kRows ? list_rows(cleaned) : list_labels(cleaned);
}

void TablesPanel::follow_results() {
  if (!state_.project() || state_.workspace() != Workspace::kResults) return;
  tables_->button(kGroups)->setEnabled(state_.workload().self_join());
  tables_->button(kLabels)->setEnabled(!state_.workload().queries->labels().empty());
  if (!tables_->button(tables_->current())->isEnabled()) tables_->set_current(kPairs);

  decltype(source_) source{tables_->current(), cleaning_.cleaned(), 0};
  if (tables_->current() == kPairs && state_.join().current())
    source = {kPairs, state_.join().run(), 0};
  if (tables_->current() == kPairs && !state_.join().current())
    source = {kPairs, state_.nearest(), state_.threshold()};
  if (std::exchange(source_, source) != source) {
    listing_ = wanted_listing();
    arrange();
  }
  show_standing();
}

void TablesPanel::arrange() {
  const Order& order = orders_.at(tables_->current());
  model_->arrange(listing_, order.column, order.direction, search_->text().trimmed(),
                  state_.selection());
}

void TablesPanel::show_arranged(int column, Qt::SortOrder direction) {
  if (column >= 0) orders_.at(tables_->current()) = {column, direction};
  // Setting it visits every row.
  if (const int height = theme().scaled(23);
      table_->verticalHeader()->defaultSectionSize() != height)
    table_->verticalHeader()->setDefaultSectionSize(height);
  QHeaderView& header = *table_->horizontalHeader();
  header.setSortIndicator(column, direction);
  for (int i = 0; i < model_->columnCount(); ++i) {
    const bool wide = model_->listing()->columns[i].wide;
    header.setSectionResizeMode(i, wide ? QHeaderView::Stretch : QHeaderView::Interactive);
    if (!wide) header.resizeSection(i, theme().scaled(70));
  }
  if (!table_->currentIndex().isValid()) table_->setCurrentIndex(model_->index(0, 0));
  show_subject();
  show_standing();
}

void TablesPanel::show_standing() {
  clear_selection_->setVisible(!state_.selection().empty());
  const bool low = state_.under_target();
  set_kind(table_, low ? "alarm" : "table");
  set_kind(standing_, low ? "warning" : "muted");
  const bool pairs = tables_->current() == kPairs;
  const ListingPtr& shown = model_->listing();
  const bool current = shown == listing_ && (pairs ? state_.join().current() : cleaning_.current());
  if (!shown) return standing_->setText(tr("Waiting for the join…"));
  const QString all = format_count(shown->size);
  QString text = std::cmp_equal(model_->lines(), shown->size)
                     ? all
                     : tr("%1 of %2").arg(format_count(model_->lines()), all);
  text +=
      ' ' + tables_->button(tables_->current())->text().toLower().chopped(shown->size == 1 ? 1 : 0);
  if (!current) {
    text = pairs && shown == listing_ ? tr("%1 from a sample, while the join runs…").arg(text)
                                      : tr("Out of date: a newer table is on its way…");
  } else if (low) {
    text += tr(". Incomplete: the join found %1 of the true pairs.")
                .arg(format_percent(state_.join().recall()->value));
  } else if (shown->size == 0) {
    text = tr("No pair is this near. Drag the line to the right.");
  }
  standing_->setText(text);
}

void TablesPanel::show_subject() {
  const QModelIndex index = table_->currentIndex();
  const Subject subject = index.isValid() ? model_->subject_at(index.row()) : Subject();
  if (subject.title.isEmpty()) {
    card_->show_pair(subject.pair, tr("Choose a line of the table."));
    details_->setCurrentWidget(card_);
  } else {
    gallery_->show_rows(subject.title, subject.members);
    details_->setCurrentWidget(gallery_);
  }
  emit subject_changed(subject);
}

}  // namespace joinscope
