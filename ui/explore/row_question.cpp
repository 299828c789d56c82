#include "ui/explore/row_question.hpp"

#include <QAction>
#include <QLabel>
#include <QLineEdit>
#include <QVBoxLayout>

#include "ui/render/format.hpp"
#include "ui/render/icons.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {

RowQuestion::RowQuestion(AppState& state, Diagnosis& diagnosis)
    : state_(state),
      diagnosis_(diagnosis),
      field_(new QLineEdit),
      answer_(make_paragraph({}, "small")),
      job_(state.jobs(), {}, JobKind::kForeground) {
  field_->setPlaceholderText(tr("Why not…? Type a row, a name or some text"));
  field_->addAction(icon("help"), QLineEdit::LeadingPosition);
  name_control(field_, tr("Ask about a row"),
               tr("Any data row, by its number or a part of its name or text. Enter again takes "
                  "the next that fits (Y)."));
  answer_->setAccessibleName(tr("Where the row stands"));
  answer_->hide();
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(3);
  column->addWidget(field_);
  column->addWidget(answer_);
  connect(field_, &QLineEdit::returnPressed, this, &RowQuestion::ask_typed);
  connect(make_action(this, tr("Ask why a row is not returned"), {}, Qt::Key_Y),
          &QAction::triggered, this, [this] { field_->setFocus(Qt::TabFocusReason); });
  connect(&diagnosis, &Diagnosis::explained, this, &RowQuestion::answer);
  connect(&state, &AppState::query_changed, this, &RowQuestion::answer);
}

void RowQuestion::ask_typed() {
  const QString text = field_->text().trimmed();
  const auto row =
      text.isEmpty() ? std::nullopt : find_query(*state_.workload().data, text, state_.asked_row());
  state_.ask_about(row.value_or(kNoRow));
  if (row || text.isEmpty()) return;
  answer_->setText(tr("No data row has the number, name or text “%1”.").arg(text));
  answer_->setEnabled(true);
  answer_->show();
}

void RowQuestion::answer() {
  job_.cancel();
  const RowId row = state_.asked_row();
  const QueryRunPtr run = diagnosis_.run();
  answer_->setEnabled(false);
  if (row == kNoRow) answer_->hide();
  if (!run || row >= run->inputs.workload.data->rows()) return;
  diagnosis_.choose(row);
  job_.start(
      [run, row](const Progress&) { return standing_of(run->inputs.workload, run->trace(), row); },
      [this, run, row](const RowStanding& standing) {
        const Workload& workload = run->inputs.workload;
        const QString caption = row_caption(workload, {Side::kData, row});
        const bool by_partner =
            std::ranges::binary_search(run->found_by_partner, row, {}, &Match::row);
        answer_->setText(
            tr("%1%2: %3%4")
                .arg(row_title(workload, {Side::kData, row}),
                     caption.isEmpty()
                         ? caption
                         : tr(" (%1%2)").arg(caption.left(40), caption.size() > 40 ? "…" : ""),
                     to_qt(standing.sentence),
                     by_partner ? tr(" That row's own search finds the pair.") : QString()));
        answer_->setEnabled(true);
        answer_->show();
      });
}

}  // namespace joinscope
