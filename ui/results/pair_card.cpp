#include "ui/results/pair_card.hpp"

#include <QCheckBox>
#include <QTextEdit>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {

PairCard::PairCard(Cleaning& cleaning, const QString& name, bool roomy)
    : cleaning_(cleaning), roomy_(roomy) {
  set_kind(this, "card");
  setAccessibleName(name);
  heading_->setAccessibleName(tr("%1: heading").arg(name));
  empty_->setAlignment(Qt::AlignCenter);
  top_->setSpacing(4);
  top_->addWidget(heading_, 1);

  auto* buttons = new QHBoxLayout(commands_);
  buttons->setContentsMargins(0, 0, 0, 0);
  buttons->setSpacing(6);
  for (const bool same : {true, false}) {
    QPushButton* button =
        on_click(make_button(same ? tr("Same") : tr("Different"),
                             tr("Your marks are saved, and give a threshold that fits them")),
                 this, [this, same] { cleaning_.mark(pair_, same); });
    button->setAccessibleName(name + ": " + button->text());
    button->setCheckable(true);
    buttons->addWidget(button);
    marks_.at(same ? 1 : 0) = button;
  }
  buttons->addStretch();
  QPushButton* explore =
      on_click(make_button(tr("Show in Explore"),
                           tr("Go to the step of the search that finds this pair"), "link"),
               this, [this] { cleaning_.state().show_pair(pair_.query, pair_.row); });
  explore->setAccessibleName(name + ": " + explore->text());
  buttons->addWidget(explore);

  QBoxLayout* both = make_row({}, {.spacing = roomy_ ? 16 : 10});
  for (std::size_t side = 0; side < 2; ++side) {
    rows_.at(side) = make_row_view(side);
    both->addWidget(rows_.at(side).whole, 1);
  }
  setLayout(make_column({top_, wide(empty_), wide(both), commands_},
                        {.spacing = 3, .margins = {10, 5, 10, 7}}));

  connect(&cleaning, &Cleaning::changed, this, &PairCard::show_verdicts);
  connect(&cleaning.state(), &AppState::project_changed, this, [this] {
    show_pair({kNoRow, kNoRow});
  });
  connect(&theme(), &Theme::changed, this, [this] { show_pair(pair_, empty_->text()); });
  show_pair(pair_);
}

PairCard::RowView PairCard::make_row_view(std::size_t side) {
  const RowView view{new QWidget, new ElidedLabel("muted"), new QCheckBox(tr("Keep")), make_label(),
                     new QTextEdit};
  const QString name = accessibleName() + (side == 0 ? tr(": first") : tr(": second"));
  name_control(view.keep, tr("%1 kept").arg(name),
               tr("Whether the clean set has this row. Click to overrule."));
  view.title->setAccessibleName(tr("%1 row").arg(name));
  view.picture->setAccessibleName(tr("%1 picture").arg(name));
  view.text->setAccessibleName(tr("%1 text").arg(name));
  view.text->setReadOnly(true);
  view.text->setMinimumHeight(theme().scaled(20));
  view.text->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  view.text->document()->setDocumentMargin(0);
  set_kind(view.text, "bare");
  connect(view.keep, &QCheckBox::clicked, this, [this, side](bool keep) {
    cleaning_.set_kept(side == 0 ? pair_.query : pair_.row, keep);
  });

  auto* grid = new QGridLayout(view.whole);
  grid->setContentsMargins(0, 0, 0, 0);
  grid->setVerticalSpacing(2);
  grid->addLayout(make_row({wide(view.title), view.keep}), 0, 0, 1, 2);
  grid->addWidget(view.picture, 1, 0, Qt::AlignTop);
  grid->addWidget(view.text, 1, 1);
  grid->setColumnStretch(1, 1);
  grid->setRowStretch(1, 1);
  return view;
}

void PairCard::add_control(QWidget* control) {
  top_->addWidget(control);
}

void PairCard::show_pair(const RowPair& pair, const QString& empty_text) {
  pair_ = pair;
  const bool both = pair.row != kNoRow;
  heading_->setText(
      both ? tr("%1 · distance %2").arg(accessibleName(), format_number(pair.distance, 4))
      : pair.query != kNoRow ? tr("No kept row stands in for it")
                             : accessibleName());
  empty_->setText(empty_text);
  empty_->setVisible(pair.query == kNoRow);
  commands_->setVisible(both);
  rows_[0].whole->setVisible(pair.query != kNoRow);
  rows_[1].whole->setVisible(both);
  if (pair.query == kNoRow) return;

  const Workload& workload = cleaning_.state().workload();
  const std::string_view first = entry_of(workload.queries->names(), pair.query);
  const auto parts =
      compare_texts(first, both ? entry_of(workload.data->names(), pair.row) : first);
  show_row(rows_[0], query_ref(workload, pair.query), parts[0]);
  if (both) show_row(rows_[1], {Side::kData, pair.row}, parts[1]);
  show_verdicts();
}

void PairCard::show_row(const RowView& view, RowRef row, const std::vector<TextPart>& text) {
  const Workload& workload = cleaning_.state().workload();
  const QString label = to_qt(entry_of(set_of(workload, row.side).labels(), row.row)).simplified();
  view.title->setText(row_title(workload, row) + (label.isEmpty() ? "" : " · " + label));

  const QImage picture = row_picture(workload, row);
  view.picture->setVisible(!picture.isNull());
  if (!picture.isNull()) {
    const int side = qRound(theme().scaled(roomy_ ? 112 : 68) * devicePixelRatio());
    QPixmap pixmap = QPixmap::fromImage(
        picture.scaled(side, side, Qt::KeepAspectRatio, Qt::SmoothTransformation));
    pixmap.setDevicePixelRatio(devicePixelRatio());
    view.picture->setPixmap(pixmap);
  }

  constexpr std::size_t kMostBytes = 20'000;
  QTextCharFormat marked;
  marked.setBackground(with_alpha(theme().style(Role::kGreedy).colour, 0.3));
  marked.setFontWeight(QFont::DemiBold);
  view.text->clear();
  view.text->setPlaceholderText(
      picture.isNull() ? tr("No text or picture. A side file can add them.") : QString());
  QTextCursor cursor(view.text->document());
  std::size_t room = kMostBytes;
  for (const TextPart& part : text) {
    cursor.insertText(to_qt(part.text.substr(0, room)), part.differs ? marked : QTextCharFormat());
    room -= std::min(room, part.text.size());
  }
  if (room == 0) cursor.insertText("…");
  view.text->moveCursor(QTextCursor::Start);
}

void PairCard::show_verdicts() {
  if (pair_.query == kNoRow) return;
  const std::optional<bool> same =
      pair_.row == kNoRow ? std::nullopt : cleaning_.verdict_on(pair_.query, pair_.row);
  marks_[0]->setChecked(same == false);
  marks_[1]->setChecked(same == true);
  const FindingsPtr cleaned = cleaning_.cleaned();
  for (std::size_t side = 0; side < 2; ++side) {
    const RowId row = side == 0 ? pair_.query : pair_.row;
    QCheckBox& keep = *rows_.at(side).keep;
    const bool decided = roomy_ && cleaned && row != kNoRow &&
                         (side == 0 || cleaned->workload.self_join()) &&
                         row < cleaned->fates.size();
    keep.setVisible(decided);
    if (!decided) continue;
    const std::optional<bool> by_hand = cleaning_.verdict_on(row, kNoRow);
    keep.setChecked(by_hand.value_or(cleaned->fates[row].keep));
    keep.setText(by_hand ? tr("Keep (by hand)") : tr("Keep"));
  }
}

}  // namespace joinscope
