#include "ui/results/summary_bar.hpp"

#include <QFileInfo>

#include "core/api/files.hpp"
#include "ui/files/exports.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/recall_guard.hpp"

namespace joinscope {

SummaryBar::SummaryBar(Cleaning& cleaning)
    : cleaning_(cleaning),
      state_(cleaning.state()),
      clean_set_(
          make_action(this, tr("Export the &clean set…"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_E)),
      report_(make_action(this, tr("Export a &report…"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_R)) {
  set_kind(this, "bar");
  rules_->add(tr("First"), tr("Of two duplicates, keep the earlier row"));
  rules_->add(tr("Longest"), tr("Keep the one with the longer text"));
  rules_->add(tr("Most central"), tr("Keep the one with more rows near it"));
  rule_choice_->setLayout(
      make_row({make_label(tr("Keep"), "muted"), rules_}, {.margins = {0, 0, 8, 0}}));

  QBoxLayout* row = make_row({wide(summary_), rule_choice_});
  const auto add_button = [&](QAction* action, const QString& text, const QString& tip,
                              const char* kind) {
    QPushButton* button = on_click(make_button(text, tip, kind), action, &QAction::trigger);
    connect(action, &QAction::enabledChanged, button, &QWidget::setEnabled);
    row->addWidget(button);
  };
  add_button(report_, tr("Report…"),
             tr("One HTML file with the counts, the histogram and examples (Ctrl+Shift+R)"),
             nullptr);
  add_button(clean_set_, tr("Export the clean set…"),
             tr("The kept rows, as .npy with their side data or as a list (Ctrl+Shift+E)"),
             "primary");
  setLayout(make_column({row, warning_}, {.spacing = 2, .margins = {12, 6, 12, 7}}));

  connect(rules_, &Segmented::chosen, this,
          [this](int rule) { cleaning_.set_rule(static_cast<KeepRule>(rule)); });
  connect(clean_set_, &QAction::triggered, this, &SummaryBar::export_clean_set);
  connect(report_, &QAction::triggered, this, &SummaryBar::export_report);
  state_.follow(this, &SummaryBar::show_summary,
                {&AppState::join_changed, &AppState::pause_changed, &AppState::settings_changed});
  connect(&cleaning, &Cleaning::changed, this, &SummaryBar::show_summary);
  show_summary();
}

void SummaryBar::show_summary() {
  for (QAction* action : exports()) action->setEnabled(cleaning_.current());
  rule_choice_->setVisible(state_.workload().self_join());
  rules_->button(static_cast<int>(KeepRule::kLongest))
      ->setEnabled(cleaning_.can_follow(KeepRule::kLongest));
  rules_->set_current(static_cast<int>(cleaning_.rule()));
  summary_->setEnabled(cleaning_.current());
  warning_->setEnabled(cleaning_.current());
  if (!cleaning_.cleaned()) {
    summary_->setText(state_.pause_reason().isEmpty() ? tr("Finding all pairs…")
                                                      : tr("No result yet"));
    warning_->hide();
    return;
  }
  const Findings& findings = *cleaning_.cleaned();
  const Tally all = tally(findings.fates);
  summary_->setText(
      (findings.workload.self_join() ? tr("%1 of %2 rows are duplicates (%3); %4 remain")
                                     : tr("%1 of %2 queries have a match (%3); %4 remain"))
          .arg(format_count(all.dropped), format_count(all.rows),
               format_value(all.dropped_share(), Unit::kShare, 2), format_count(all.kept())));
  if (state_.under_target()) summary_->setText(tr("Incomplete: %1").arg(summary_->text()));
  set_kind(summary_, state_.under_target() ? "alarm" : "title");
  const std::span<const Notice> notices = cleaning_.notices();
  const auto chains = std::ranges::find(notices, NoticeCode::kChains, &Notice::code);
  warning_->setText(chains != notices.end() ? as_sentence(chains->text) : QString());
  warning_->setVisible(chains != notices.end());
}

void SummaryBar::export_clean_set() {
  export_result(*window(), state_, tr("Export the clean set"),
                QFileInfo(state_.title()).baseName() + "-clean",
                {tr("Vectors, with their side data beside them (*.npy)"),
                 tr("A list of the kept rows (*.csv)"), tr("The list as JSON Lines (*.jsonl)")},
                FileKind::kRows, [rule = cleaning_.rule()](const std::string& path) {
                  return task::Dedup{.keep = rule, .kept = path};
                });
}

void SummaryBar::export_report() {
  export_result(*window(), state_, tr("Export a report"),
                QFileInfo(state_.title()).baseName() + "-report",
                {tr("HTML (*.html)"), tr("JSON (*.json)")}, FileKind::kReport,
                [rule = cleaning_.rule()](const std::string& path) {
                  return task::Dedup{.keep = rule, .report = path};
                });
}

}  // namespace joinscope
