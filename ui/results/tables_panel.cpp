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
      review_(new Review(cleaning, this)),
      table_(make_row_table(tr("Results"), model_)),
      card_(new PairCard(cleaning, *review_)),
      gallery_(new Gallery(cleaning)) {
  set_up_table();
  details_->addWidget(card_);
  details_->addWidget(gallery_);
  QSplitter* halves = make_splitter(Qt::Vertical, "results-rows");
  halves->addWidget(
      holder(make_column({make_top(), wide(table_), make_row({wide(standing_), clear_selection_})},
                         {.spacing = 6, .margins = {10, 8, 10, 4}})));
  halves->addWidget(holder(make_column({details_}, {.margins = {10, 6, 10, 8}})));
  halves->setChildrenCollapsible(false);
  halves->setSizes({1000, 1000});
  setLayout(make_column({halves}));

  connect(review_, &Review::changed, this, [this, shown = RowPair(), was_active = false]() mutable {
    const bool active = review_->active();
    reviewing_->setChecked(active);
    const RowPair next = active ? review_->pair().pair : RowPair();
    const bool moved = std::exchange(shown, next) != next || (active && next.query == kNoRow);
    if (std::exchange(was_active, active) != active || moved) show_subject();
  });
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
  tables_->add(tr("Pairs"), tr("The matches, and the pairs to review (5)"))
      ->setAccessibleName(tr("Tables: Matches"));
  tables_->add(tr("Errors"), tr("False and missed matches, by the known ones (6)"));
  tables_->add(tr("Rows"), tr("The suspect rows"))->setAccessibleName(tr("Tables: Suspects"));
  tables_->set_current(kPairs);
  for (const Table table : {kPairs, kGroups, kRows, kLabels, kMatches, kWrong}) {
    QAbstractButton* button = tables_->button(table);
    const QString name = table == kMatches ? tr("matches") : button->text().toLower();
    add_command(this, tr("The table of %1").arg(name), {},
                static_cast<Qt::Key>(Qt::Key_1 + static_cast<int>(table)), [button] {
                  if (button->isVisible()) button->click();
                });
  }
  reviewing_->setAccessibleName(tr("Review"));
  reviewing_->setCheckable(true);
  connect(reviewing_, &QPushButton::clicked, review_, &Review::set_active);
  add_command(this, tr("Review the doubtful pairs"), {}, Qt::Key_R, [this] {
    if (reviewing_->isVisible()) reviewing_->click();
  });
  connect(search_, &QLineEdit::returnPressed, this, &TablesPanel::search_as_query);
  search_->setClearButtonEnabled(true);
  add_command(this, tr("Search the table"), {}, QKeySequence::Find,
              [this] { search_->setFocus(); });
  connect(search_, &QLineEdit::textChanged, this, &TablesPanel::arrange);
  connect(tables_, &Segmented::chosen, this, &TablesPanel::follow_results);
  return holder(make_row({tables_, wide(search_), reviewing_}));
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
  connect(table_, &QTableView::pressed, this, [this] { review_->set_active(false); });
}

void TablesPanel::search_for(RowRef row) {
  search_->setText(to_qt(id_of(set_of(state_.workload(), row.side), row.row).text()));
}

void TablesPanel::search_as_query() {
  const VectorSet& host = *state_.workload().data;
  if (!host.info().text.encoder) return;
  const QString text = search_->text().trimmed();
  try {
    state_.paste_query(embed_query(host, text.toStdString()), text);
    search_->clear();
  } catch (const Error& failure) {
    state_.notify(tr("That text cannot be searched for: %1.").arg(to_qt(failure.what())),
                  Severity::kWarning);
  }
}

bool TablesPanel::applies(Table table) const {
  if (table == kSuspects) return cleaning_.topic() == Topic::kSuspects;
  if (table == kMatches) return cleaning_.topic() == Topic::kMatching;
  if (table == kWrong) return cleaning_.matching() && cleaning_.matching()->known;
  return cleaning_.has_threshold() && (table != kGroups || state_.workload().self_join()) &&
         (table != kLabels || !state_.workload().queries->labels().empty());
}

ListingPtr TablesPanel::wanted_listing() const {
  if (tables_->current() == kPairs) {
    if (state_.join().current()) return list_pairs(state_.join().run(), std::get<3>(source_));
    return state_.nearest()
               ? list_sampled_pairs(state_.workload(), state_.nearest(), state_.threshold())
               : nullptr;
  }
  if (!cleaning_.outcome()) return nullptr;
  switch (tables_->current()) {
    case kGroups:
      return list_groups(cleaning_.cleaned());
    case kRows:
      return list_rows(cleaning_.cleaned());
    case kLabels:
      return list_labels(cleaning_.cleaned());
    case kMatches:
      return list_partners(cleaning_.matching());
    case kWrong:
      return list_wrong_pairs(cleaning_.matching());
    default:
      return list_suspects(cleaning_.outcome());
  }
}

void TablesPanel::follow_results() {
  if (!state_.project() || state_.workspace() != Workspace::kResults) return;
  for (int table = 0; table < kTables; ++table)
    tables_->button(table)->setVisible(applies(static_cast<Table>(table)));
  if (!applies(static_cast<Table>(tables_->current())))
    tables_->set_current(applies(kPairs) ? kPairs : applies(kMatches) ? kMatches : kSuspects);
  tables_->setVisible(applies(kPairs) || applies(kWrong));
  reviewing_->setVisible(!applies(kSuspects));
  search_->setPlaceholderText(state_.workload().data->info().text.encoder
                                  ? tr("Search; Enter finds the nearest rows")
                                  : tr("Search for a text, a label or a row"));

  decltype(source_) source{tables_->current(), cleaning_.outcome(), 0, {}};
  if (tables_->current() == kPairs && state_.join().current())
    source = {kPairs, state_.join().run(), 0, state_.catalog().verdicts_on(state_.spec().sides)};
  if (tables_->current() == kPairs && !state_.join().current())
    source = {kPairs, state_.nearest(), state_.threshold(), std::vector<Verdict>()};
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
    if (!wide)
      header.resizeSection(i, theme().scaled(i == 0 || model_->columnCount() > 5 ? 78 : 66));
  }
  if (!table_->currentIndex().isValid()) table_->setCurrentIndex(model_->index(0, 0));
  show_subject();
  show_standing();
}

void TablesPanel::show_standing() {
  clear_selection_->setVisible(!state_.selection().empty());
  const bool low = cleaning_.has_threshold() && state_.under_target();
  set_kind(table_, low ? "alarm" : "table");
  set_kind(standing_, low ? "warning" : "muted");
  const bool pairs = tables_->current() == kPairs;
  const ListingPtr& shown = model_->listing();
  const bool current = shown == listing_ && (pairs ? state_.join().current() : cleaning_.current());
  if (!shown)
    return standing_->setText(cleaning_.has_threshold() ? tr("Waiting for the join…") : QString());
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
    text = cleaning_.has_threshold() ? tr("No pair is this near. Drag the line to take in more.")
                                     : tr("There are none.");
  }
  if (state_.project() && state_.workload().data->info().text.encoder)
    text += (text.back().isLetter() ? ". " : " ") +
            tr("Texts are compared by spelling, not meaning; for that, open a table with a model's "
               "embeddings.");
  standing_->setText(text);
}

void TablesPanel::show_subject() {
  const QModelIndex index = table_->currentIndex();
  const bool is_listed = index.isValid() &&
                         model_->listing()->workload.queries == state_.workload().queries &&
                         model_->listing()->workload.data == state_.workload().data;
  const Subject subject = review_->active() ? review_->pair()
                          : is_listed       ? model_->subject_at(index.row())
                                            : Subject();
  if (subject.title.isEmpty()) {
    card_->show_pair(subject, !review_->active()    ? tr("Choose a line of the table.")
                              : cleaning_.outcome() ? tr("No doubtful pair is left.")
                                                    : QString());
    details_->setCurrentWidget(card_);
  } else {
    gallery_->show_rows(subject.title, subject.members);
    details_->setCurrentWidget(gallery_);
  }
  emit subject_changed(subject);
}

}  // namespace joinscope
