#include "ui/widgets/miss_card.hpp"

#include "ui/render/format.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {

MissCard::MissCard(AppState& state, Diagnosis& diagnosis) : state_(state), diagnosis_(diagnosis) {
  set_kind(this, "card");
  setLayout(make_column({cause_, verdict_, advice_, make_row({wide(jump_), wide(apply_)})},
                        {.spacing = 4, .margins = {9, 7, 9, 8}}));

  connect(make_action(this, tr("Choose the next miss"), {}, Qt::Key_K), &QAction::triggered,
          &diagnosis, &Diagnosis::choose_next);
  connect(make_action(this, tr("Go to where the miss was lost"), {}, Qt::Key_J),
          &QAction::triggered, jump_, &QPushButton::click);
  connect(make_action(this, tr("Apply the fix for the miss"), {}, Qt::Key_X), &QAction::triggered,
          apply_, &QPushButton::click);
  connect(jump_, &QPushButton::clicked, this,
          [this] { state_.play_head().go_to(diagnosis_.chosen()->lost_at); });
  connect(apply_, &QPushButton::clicked, this, &MissCard::apply_fix);
  connect(&diagnosis, &Diagnosis::choice_changed, this, &MissCard::show_miss);
  connect(&state, &AppState::query_changed, this, &MissCard::show_miss);
  hide();
}

void MissCard::show_miss() {
  const Miss* miss = diagnosis_.chosen();
  // Until the next run is explained, the last verdict stays, greyed.
  setEnabled(miss != nullptr);
  const bool in_focus =
      miss != nullptr && (state_.asked_row() == kNoRow || state_.asked_row() == miss->row);
  if (diagnosis_.run() || !state_.run()) setVisible(in_focus);
  if (miss == nullptr) return;
  const QString row = row_title(diagnosis_.run()->inputs.workload, {Side::kData, miss->row});
  QString cause = to_qt(title_of(miss->cause));
  cause[0] = cause[0].toLower();
  cause_->setText(tr("%1: %2").arg(row, cause));
  verdict_->setText(to_qt(miss->sentence));
  show_fix();
}

void MissCard::show_fix() {
  const auto fix = diagnosis_.fix();
  apply_->setEnabled(!diagnosis_.seeking_fix());
  apply_->setText(fix || diagnosis_.seeking_fix() ? tr("Apply the fix") : tr("Look for a fix"));
  if (!fix) {
    advice_->setText(diagnosis_.seeking_fix() ? tr("Trying settings that find it…")
                                              : tr("The search for a fix was stopped."));
    return;
  }
  advice_->setText(tr("Fix: %1. A trial run found the row, with %2 in place of %3.")
                       .arg(to_qt(fix->advice),
                            format_count(fix->distances, tr("distance"), tr("distances")),
                            format_count(diagnosis_.run()->trace().work.distances())));
}

void MissCard::apply_fix() {
  if (!diagnosis_.fix()) {
    diagnosis_.seek_fix();
    return;
  }
  const Method config = diagnosis_.fix()->config;
  const QString advice = to_qt(diagnosis_.fix()->advice);
  const QString row =
      row_title(diagnosis_.run()->inputs.workload, {Side::kData, diagnosis_.chosen()->row});
  state_.set_config(config);
  state_.notify(tr("%1 is now found. Fix: %2.").arg(row, advice));
}

}  // namespace joinscope
