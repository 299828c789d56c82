#include "ui/results/summary_bar.hpp"

#include <QAction>
#include <QBuffer>
#include <QFileInfo>
#include <QImageReader>
#include <QLabel>
#include <QPushButton>
#include <QVBoxLayout>

#include "core/api/files.hpp"
#include "ui/files/file_controller.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/recall_guard.hpp"

namespace joinscope {
namespace {

/// A picture file of any size, made small.
std::string report_thumbnail(const VectorSet& set, RowId row) {
  std::string stored = stored_picture(set, row);
  const std::string path(entry_of(set.image_paths(), row));
  if (path.empty()) return stored;
  QByteArray bytes = QByteArray::fromStdString(stored);
  QBuffer source(&bytes);
  QImageReader reader(from_path(path));
  if (!stored.empty()) reader.setDevice(&source);
  reader.setAutoTransform(true);
  reader.setScaledSize(reader.size().scaled(224, 224, Qt::KeepAspectRatio));
  QBuffer png;
  reader.read().save(&png, "PNG");
  return png.data().toStdString();
}

}  // namespace

SummaryBar::SummaryBar(Cleaning& cleaning, FileController& files)
    : cleaning_(cleaning),
      state_(cleaning.state()),
      files_(files),
      summary_(new ElidedLabel("title")),
      warning_(new ElidedLabel("warning")),
      rule_choice_(new QWidget),
      rules_(new Segmented(tr("Which row to keep"))),
      clean_set_(
          make_action(this, tr("Export the &clean set…"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_E)),
      report_(make_action(this, tr("Export a &report…"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_R)) {
  set_kind(this, "bar");
  summary_->setAccessibleName(tr("Summary"));
  warning_->setAccessibleName(tr("Chains"));
  rules_->add(tr("First"), tr("Of two duplicates, keep the earlier row"));
  rules_->add(tr("Longest"), tr("Keep the one with the longer text"));
  rules_->add(tr("Most central"), tr("Keep the one with more rows near it"));
  auto* choice = new QHBoxLayout(rule_choice_);
  choice->setContentsMargins(0, 0, 8, 0);
  choice->addWidget(make_label(tr("Keep"), "muted"));
  choice->addWidget(rules_);

  auto* row = new QHBoxLayout;
  row->addWidget(summary_, 1);
  row->addWidget(rule_choice_);
  const auto add_button = [&](QAction* action, const QString& text, const QString& tip,
                              const char* kind) {
    QPushButton* button = make_button(text, tip, kind);
    connect(button, &QPushButton::clicked, action, &QAction::trigger);
    connect(action, &QAction::enabledChanged, button, &QWidget::setEnabled);
    row->addWidget(button);
  };
  add_button(report_, tr("Report…"),
             tr("One HTML file with the counts, the histogram and examples (Ctrl+Shift+R)"),
             nullptr);
  add_button(clean_set_, tr("Export the clean set…"),
             tr("The kept rows, as .npy with their side data or as a list (Ctrl+Shift+E)"),
             "primary");
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(12, 6, 12, 7);
  column->setSpacing(2);
  column->addLayout(row);
  column->addWidget(warning_);

  connect(rules_, &Segmented::chosen, this,
          [this](int rule) { cleaning_.set_rule(static_cast<KeepRule>(rule)); });
  connect(clean_set_, &QAction::triggered, this, &SummaryBar::export_clean_set);
  connect(report_, &QAction::triggered, this, &SummaryBar::export_report);
  connect(&state_.join(), &WholeJoin::changed, this, &SummaryBar::show_summary);
  connect(&state_, &AppState::pause_changed, this, &SummaryBar::show_summary);
  connect(&state_, &AppState::settings_changed, this, &SummaryBar::show_summary);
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
  const Findings& findings = cleaning_.cleaned()->findings;
  const Tally all = tally(findings.fates);
  const auto count = [](std::size_t rows) { return format_count(static_cast<double>(rows)); };
  summary_->setText(
      (findings.workload.self_join() ? tr("%1 of %2 rows are duplicates (%3); %4 remain")
                                     : tr("%1 of %2 queries have a match (%3); %4 remain"))
          .arg(count(all.dropped), count(all.rows),
               format_value(all.dropped_share(), Unit::kShare, 2), count(all.kept())));
  if (state_.under_target()) summary_->setText(tr("Incomplete: %1").arg(summary_->text()));
  set_kind(summary_, state_.under_target() ? "alarm" : "title");
  const auto chains = findings.groups
                          ? chain_warning(findings.workload, *findings.groups, findings.threshold)
                          : std::nullopt;
  warning_->setText(chains ? tr("%1. Only rows that are near a kept one are dropped.")
                                 .arg(capitalised(to_qt(*chains)))
                           : QString());
  warning_->setVisible(chains.has_value());
}

void SummaryBar::export_clean_set() {
  const CleanedPtr cleaned = cleaning_.cleaned();
  if (!confirm_export(state_, *window())) return;
  const QString path = ask_save_path(
      *window(), tr("Export the clean set"), QFileInfo(state_.title()).baseName() + "-clean",
      {tr("Vectors, with their side data beside them (*.npy)"),
       tr("A list of the kept rows (*.csv)"), tr("The list as JSON Lines (*.jsonl)")});
  if (path.isEmpty()) return;
  files_.writes().start(path, [=](const Progress& progress) {
    write_rows(to_path(path), *cleaned->findings.workload.queries,
               kept_rows(cleaned->findings.fates), progress);
  });
}

void SummaryBar::export_report() {
  const CleanedPtr cleaned = cleaning_.cleaned();
  if (!confirm_export(state_, *window())) return;
  const std::optional<OpenRequest> request = files_.repeatable_request();
  Document document = state_.document();
  document.request = request.value_or(state_.request());
  ReportFacts facts = report_facts(document, cleaned->findings);
  facts.nearest = state_.nearest();
  if (!request)
    facts.command +=
        "\n# It lacks what was changed in the window. Save the project, and export the report "
        "again.";
  if (state_.under_target())
    facts.warnings.push_back(recall_warning(state_.join().recall()->value, state_.spec()).value());
  const QString path =
      ask_save_path(*window(), tr("Export a report"),
                    QFileInfo(state_.title()).baseName() + "-report", {tr("HTML (*.html)")});
  if (path.isEmpty()) return;
  files_.writes().start(path, [=](const Progress& /*progress*/) {
    write_file(to_path(path), html_report(cleaned->findings, facts, report_thumbnail));
  });
}

}  // namespace joinscope
