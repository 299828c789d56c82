#include "ui/explore/row_question.hpp"

#include "ui/render/format.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {

RowQuestion::RowQuestion(AppState& state, Diagnosis& diagnosis)
    : state_(state),
      diagnosis_(diagnosis),
      standing_(
          state.jobs(), {}, [this] { answer(); }, JobKind::kForeground) {
  answer_->hide();
  setLayout(make_column({field_, answer_}, {.spacing = 3}));
  connect(field_, &QLineEdit::returnPressed, this, &RowQuestion::ask_typed);
  add_command(this, tr("Ask why a row is not returned"), {}, Qt::Key_Y,
              [this] { field_->setFocus(Qt::TabFocusReason); });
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
  const RowId row = state_.asked_row();
  const QueryRunPtr run = diagnosis_.run();
  const bool exists = run && row < run->inputs.workload.data->rows();
  const auto standing = standing_.get_if(exists, std::pair(run, row), [=](const Progress&) {
    return standing_of(run->inputs.workload, run->trace(), row);
  });
  answer_->setEnabled(standing != nullptr);
  if (row == kNoRow) answer_->hide();
  if (!field_->hasFocus()) field_->clear();
  if (standing_.running()) diagnosis_.choose(row);
  if (!standing) return;
  const Workload& workload = run->inputs.workload;
  QString caption = row_caption(workload, {Side::kData, row});
  if (!caption.isEmpty())
    caption = tr(" (%1%2)").arg(caption.left(40), caption.size() > 40 ? "…" : "");
  const bool by_partner = std::ranges::binary_search(run->found_by_partner, row, {}, &Match::row);
  answer_->setText(tr("%1%2: %3%4")
                       .arg(row_title(workload, {Side::kData, row}), caption,
                            to_qt(standing->sentence),
                            by_partner ? tr(" That row's own search finds the pair.") : QString()));
  answer_->show();
}

}  // namespace joinscope
