#include "ui/results/pair_card.hpp"

#include <QCheckBox>

#include "core/api/rows.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/results/nearness.hpp"
#include "ui/results/record_view.hpp"
#include "ui/widgets/layouts.hpp"

namespace joinscope {

PairCard::PairCard(Cleaning& cleaning, Review& review)
    : cleaning_(cleaning),
      review_(review),
      runner_up_(
          cleaning.state().jobs(), tr("Finding the runner-up"), [this] { draw(); },
          JobKind::kForeground),
      records_(named(new RecordView, tr("Pair: records"))) {
  set_kind(this, "card");
  setAccessibleName(tr("Pair"));
  empty_->setAlignment(Qt::AlignCenter);
  same_ = add_answer(tr("Same"), Qt::Key_S, tr("They are one thing, whatever their distance"),
                     [this] { mark(subject_.pair.row, true); });
  different_ =
      add_answer(tr("Different"), Qt::Key_D, tr("They are two things, in every table and export"),
                 [this] { mark(subject_.pair.row, false); });
  other_ = add_answer(tr("The runner-up"), Qt::Key_U, tr("The runner-up is the same thing"),
                      [this] { mark(subject_.runner_up, true); });
  skip_ = add_answer(tr("Skip"), Qt::Key_K, tr("Leave this pair open, and go on"),
                     [this] { review_.skip(); });
  same_->setCheckable(true);
  different_->setCheckable(true);
  QPushButton* explore = on_click(
      make_button(tr("Show in Explore"), tr("Go to the step of the search that finds this pair"),
                  "link"),
      this, [this] { cleaning_.state().show_pair(subject_.pair.query, subject_.pair.row); });
  explore->setAccessibleName(tr("Pair: Show in Explore"));
  commands_->setLayout(make_row({explore, same_, different_, other_, skip_}, {.spacing = 6}));

  QBoxLayout* titles = make_row({indent_}, {.spacing = 0});
  for (std::size_t side = 0; side < rows_.size(); ++side) {
    rows_.at(side) = make_row_view(side);
    titles->addWidget(rows_.at(side).whole, 1);
  }
  setLayout(
      make_column({make_row({wide(heading_), commands_}), wide(empty_), titles, wide(records_)},
                  {.spacing = 5, .margins = {12, 7, 12, 7}}));

  connect(&cleaning, &Cleaning::changed, this, &PairCard::show_verdicts);
  connect(&cleaning.state(), &AppState::project_changed, this, [this] { show_pair({}); });
  connect(&theme(), &Theme::changed, this, &PairCard::draw);
  draw();
}

QPushButton* PairCard::add_answer(const QString& text, Qt::Key key, const QString& tip,
                                  const std::function<void()>& act) {
  const QString letter = QKeySequence(key).toString();
  QPushButton* button =
      on_click(make_button(QString("%1  (%2)").arg(text, letter), tip), this, act);
  button->setAccessibleName(tr("Pair: %1").arg(text));
  add_command(this, tr("The pair: %1").arg(text.toLower()), {}, key, [button] {
    if (button->isVisible()) button->click();
  });
  return button;
}

PairCard::RowView PairCard::make_row_view(std::size_t side) {
  const RowView view{new QWidget, new ElidedLabel("muted"), new QCheckBox(tr("Keep")),
                     make_label()};
  const QString name = side == 0   ? tr("Pair: first")
                       : side == 1 ? tr("Pair: second")
                                   : tr("Pair: third");
  name_control(view.keep, tr("%1 kept").arg(name),
               tr("Whether the clean set has this row. Click to overrule."));
  view.title->setAccessibleName(tr("%1 row").arg(name));
  view.picture->setAccessibleName(tr("%1 picture").arg(name));
  connect(view.keep, &QCheckBox::clicked, this, [this, side](bool keep) {
    cleaning_.set_kept(side == 0 ? subject_.pair.query : subject_.pair.row, keep);
  });
  view.whole->setLayout(make_column({make_row({wide(view.title), view.keep}), view.picture},
                                    {.spacing = 3, .margins = {0, 0, 12, 0}}));
  view.whole->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  return view;
}

RowPair PairCard::pair_with(RowId row) const {
  const Workload& sides = cleaning_.state().workload();
  const RowId query = subject_.pair.query;
  return {
      query, row,
      static_cast<float>(exact_distance(sides.metric, *sides.queries, query, *sides.data, row))};
}

void PairCard::mark(RowId row, bool same) {
  review_.active() ? review_.answer(pair_with(row), same) : cleaning_.mark(pair_with(row), same);
  show_verdicts();
}

void PairCard::show_pair(const Subject& subject, const QString& empty_text) {
  subject_ = subject;
  empty_->setText(empty_text);
  draw();
}

void PairCard::resizeEvent(QResizeEvent* /*event*/) {
  draw();
}

void PairCard::find_runner_up() {
  const RowPair pair = subject_.pair;
  const bool wanted = review_.active() && cleaning_.has_threshold() && pair.row != kNoRow;
  const auto found =
      runner_up_.get_if(wanted, std::pair(cleaning_.state().key().first, pair),
                        [pair, sides = cleaning_.state().workload()](const Progress& /*progress*/) {
                          for (const Match& near : exact_nearest(sides, pair.query, 2)) {
                            if (near.row != pair.row) return near.row;
                          }
                          return kNoRow;
                        });
  if (wanted && found) subject_.runner_up = *found;
}

void PairCard::draw() {
  // For a moment after an opening, the pair may be one of the project before.
  const auto lacks = [](const VectorSetPtr& set, RowId row) {
    return row != kNoRow && (!set || row >= set->rows());
  };
  if (const Workload& sides = cleaning_.state().workload();
      lacks(sides.queries, subject_.pair.query) || lacks(sides.data, subject_.pair.row) ||
      lacks(sides.data, subject_.runner_up))
    subject_ = {};
  find_runner_up();
  const RowPair& pair = subject_.pair;
  const Workload& workload = cleaning_.state().workload();
  const Nearness nearness(workload);
  const auto near = [&](RowId row) {
    return nearness.title().toLower() + ' ' +
           format_number(nearness.shown(pair_with(row).distance), 4);
  };
  std::vector<RowRef> rows;
  if (pair.query != kNoRow) rows.push_back(query_ref(workload, pair.query));
  if (pair.row != kNoRow) rows.push_back({Side::kData, pair.row});
  if (pair.row != kNoRow && subject_.runner_up != kNoRow)
    rows.push_back({Side::kData, subject_.runner_up});

  const bool suspects = cleaning_.topic() == Topic::kSuspects;
  const QString name = review_.active() ? tr("Are these the same?")
                       : suspects       ? tr("With its neighbour")
                                        : tr("Pair");
  heading_->setText(rows.size() > 1 ? name + " · " + near(pair.row)
                    : rows.empty()  ? QString()
                                    : tr("No other row stands in for it"));
  empty_->setVisible(rows.empty());
  commands_->setVisible(rows.size() > 1 && !suspects);
  other_->setVisible(rows.size() > 2 && !cleaning_.has_threshold());
  skip_->setVisible(review_.active());
  records_->setVisible(!rows.empty());
  for (std::size_t side = 0; side < rows_.size(); ++side) {
    rows_.at(side).whole->setVisible(side < rows.size());
    if (side >= rows.size()) continue;
    const QString title = row_title(workload, rows[side]);
    const QString file =
        workload.self_join() ? QString() : to_qt(set_of(workload, rows[side].side).info().title);
    show_row(rows_.at(side), rows[side],
             side == 2        ? tr("Runner-up · %1").arg(near(rows[side].row))
             : file.isEmpty() ? title
                              : title + " · " + file);
  }
  layout()->activate();
  const bool has_records = !rows.empty() && records_->show_rows(workload, rows);
  indent_->setFixedWidth(has_records ? RecordView::names_width() : 0);
  records_->setPlaceholderText(
      rows.empty() || has_pictures(*workload.data)
          ? QString()
          : tr("These rows have no texts or pictures. A side file can add them."));
  show_verdicts();
}

void PairCard::show_row(const RowView& view, RowRef row, const QString& title) {
  view.title->setText(title);
  const QImage picture = row_picture(cleaning_.state().workload(), row);
  view.picture->setVisible(!picture.isNull());
  if (picture.isNull()) return;
  const int side = qRound(theme().scaled(112) * devicePixelRatio());
  QPixmap pixmap =
      QPixmap::fromImage(picture.scaled(side, side, Qt::KeepAspectRatio, Qt::SmoothTransformation));
  pixmap.setDevicePixelRatio(devicePixelRatio());
  view.picture->setPixmap(pixmap);
}

void PairCard::show_verdicts() {
  const RowPair& pair = subject_.pair;
  if (pair.query == kNoRow) return;
  const std::optional<bool> same =
      pair.row == kNoRow ? std::nullopt : cleaning_.verdict_on(pair.query, pair.row);
  different_->setChecked(same == false);
  same_->setChecked(same == true);
  const FindingsPtr cleaned = cleaning_.cleaned();
  for (std::size_t side = 0; side < rows_.size(); ++side) {
    const RowId row = side == 0 ? pair.query : side == 1 ? pair.row : kNoRow;
    QCheckBox& keep = *rows_.at(side).keep;
    const bool decided =
        cleaned && row < cleaned->decisions.size() && (side == 0 || cleaned->workload.self_join());
    keep.setVisible(decided);
    if (!decided) continue;
    const std::optional<bool> by_hand = cleaning_.verdict_on(row, kNoRow);
    keep.setChecked(by_hand.value_or(cleaned->decisions[row].keep));
    keep.setText(by_hand ? tr("Keep (by hand)") : tr("Keep"));
  }
}

}  // namespace joinscope
