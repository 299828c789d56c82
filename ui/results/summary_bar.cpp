#include "ui/results/summary_bar.hpp"

#include <QFileInfo>
#include <algorithm>

#include "core/api/files.hpp"
#include "ui/files/exports.hpp"
#include "ui/results/topic_bar.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/recall_guard.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {

SummaryBar::SummaryBar(Cleaning& cleaning)
    : cleaning_(cleaning),
      state_(cleaning.state()),
      clean_set_(
          make_action(this, tr("Export the &clean set…"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_E)),
      report_(make_action(this, tr("Export a &report…"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_R)),
      table_(make_action(this, tr("Export the &matches or suspect rows…"), {},
                         Qt::CTRL | Qt::SHIFT | Qt::Key_M)) {
  set_kind(this, "bar");
  QBoxLayout* row = make_row({wide(summary_), rules_});
  const auto add_button = [&](QAction* action, const QString& text, const QString& tip,
                              const char* kind) {
    buttons_.push_back(on_click(make_button(text, tip, kind), action, &QAction::trigger));
    connect(action, &QAction::enabledChanged, buttons_.back(), &QWidget::setEnabled);
    row->addWidget(buttons_.back());
  };
  add_button(report_, tr("Report…"),
             tr("One HTML file with the counts, the histogram and examples (Ctrl+Shift+R)"),
             nullptr);
  add_button(clean_set_, tr("Export the clean set…"),
             tr("Your table less the dropped rows, or their vectors as .npy (Ctrl+Shift+E)"),
             "primary");
  add_button(table_, tr("Export the table…"), tr("As CSV, Parquet or JSON Lines (Ctrl+Shift+M)"),
             "primary");
  setLayout(make_column({new TopicBar(cleaning), row, warning_},
                        {.spacing = 5, .margins = {12, 6, 12, 7}}));

  connect(rules_, &QComboBox::activated, this, [this](int place) {
    const QVariant choice = rules_->itemData(place);
    const bool is_rule = choice.typeId() == QMetaType::Int;
    cleaning_.set_rule(is_rule ? static_cast<KeepRule>(choice.toInt()) : KeepRule::kFirst,
                       is_rule ? QString() : choice.toString());
  });
  connect(clean_set_, &QAction::triggered, this, &SummaryBar::export_clean_set);
  connect(report_, &QAction::triggered, this, &SummaryBar::export_report);
  connect(table_, &QAction::triggered, this, &SummaryBar::export_table);
  connect(&state_, &AppState::project_changed, this, &SummaryBar::list_rules);
  state_.follow(this, &SummaryBar::show_summary,
                {&AppState::join_changed, &AppState::pause_changed, &AppState::settings_changed});
  connect(&cleaning, &Cleaning::changed, this, &SummaryBar::show_summary);
  rules_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  list_rules();
}

void SummaryBar::list_rules() {
  rules_->clear();
  rules_->addItem(tr("Keep the first"), static_cast<int>(KeepRule::kFirst));
  if (cleaning_.can_follow(KeepRule::kLongest))
    rules_->addItem(tr("Keep the longest"), static_cast<int>(KeepRule::kLongest));
  rules_->addItem(tr("Keep the most central"), static_cast<int>(KeepRule::kCentral));
  const Columns columns = state_.project() ? state_.workload().data->columns() : Columns();
  for (std::size_t place = 0; place < columns.size() && rules_->count() < 60; ++place) {
    const ColumnType type = columns[place].type;
    if (type == ColumnType::kText || type == ColumnType::kList) continue;
    const bool is_time = type == ColumnType::kDate || type == ColumnType::kTimestamp;
    const QString name = to_qt(columns[place].name);
    rules_->addItem(
        (is_time ? tr("Keep the newest %1") : tr("Keep the highest %1")).arg(name.left(24)), name);
    rules_->addItem(
        (is_time ? tr("Keep the oldest %1") : tr("Keep the lowest %1")).arg(name.left(24)),
        name + ":min");
  }
  show_summary();
}

QString SummaryBar::answer() const {
  const Outcome& outcome = *cleaning_.outcome();
  const Workload& sides = outcome.sides;
  const std::size_t asked = sides.asked_rows().size();
  if (const MatchingPtr& matching = outcome.matching) {
    return tr("%1 of the %2 rows of %3 have a match; %4 more to review")
        .arg(format_count(matching->matches), format_count(asked),
             to_qt(sides.queries->info().title),
             format_count(matching->partners.size() - matching->matches));
  }
  if (outcome.suspects) {
    const std::vector<SuspectRow>& rows = outcome.suspects->rows;
    const auto outliers = std::ranges::count(rows, true, &SuspectRow::is_outlier);
    const QString text =
        tr("%1 among %2")
            .arg(format_count(outliers, tr("outlier"), tr("outliers")), count_of_rows(asked));
    return sides.data->labels().empty()
               ? text
               : tr("%1, and %2")
                     .arg(text, format_count(std::ssize(rows) - outliers, tr("doubtful label"),
                                             tr("doubtful labels")));
  }
  const Tally all = tally(outcome.findings->decisions);
  if (cleaning_.topic() == Topic::kLeakage) {
    const Tally leaks{.rows = asked, .dropped = all.dropped};
    return tr("%1 of the %2 “%3” rows match one of the others (%4)")
        .arg(format_count(leaks.dropped), format_count(asked), cleaning_.held_out().value,
             format_value(leaks.dropped_share(), Unit::kShare, 2));
  }
  return (sides.self_join() ? tr("%1 of %2 rows are duplicates (%3); %4 remain")
                            : tr("%1 of %2 queries have a match (%3); %4 remain"))
      .arg(format_count(all.dropped), format_count(all.rows),
           format_value(all.dropped_share(), Unit::kShare, 2), format_count(all.kept()));
}

void SummaryBar::show_summary() {
  const bool cleans = cleaning_.has_threshold();
  for (QAction* action : exports())
    action->setEnabled(cleaning_.current() && cleans == (action != table_));
  for (QPushButton* button : buttons_) button->setVisible(cleans == (button != buttons_.back()));
  rules_->setVisible(cleaning_.topic() == Topic::kDuplicates);
  const task::Dedup dedup = cleaning_.dedup_task();
  rules_->setCurrentIndex(rules_->findData(dedup.keep_by.empty()
                                               ? QVariant(static_cast<int>(dedup.keep))
                                               : QVariant(to_qt(dedup.keep_by))));
  summary_->setEnabled(cleaning_.current());
  warning_->setEnabled(cleaning_.current());
  const bool incomplete = cleans && state_.under_target();
  set_kind(summary_, incomplete && cleaning_.outcome() ? "alarm" : "title");
  if (!cleaning_.outcome()) {
    const bool stopped = cleans ? !state_.pause_reason().isEmpty() : cleaning_.failed();
    summary_->setText(stopped  ? tr("No result yet")
                      : cleans ? tr("Finding all pairs…")
                               : tr("Comparing the rows…"));
    warning_->hide();
    return;
  }
  summary_->setText(incomplete ? tr("Incomplete: %1").arg(answer()) : answer());
  const std::vector<Notice>& notices = cleaning_.outcome()->notices;
  const auto doubt = std::ranges::find(
      notices, cleans ? NoticeCode::kChains : NoticeCode::kDoubtfulInput, &Notice::code);
  warning_->setText(doubt != notices.end() ? as_sentence(doubt->text) : QString());
  warning_->setVisible(doubt != notices.end());
}

void SummaryBar::export_clean_set() {
  QStringList filters = table_filters(state_.title());
  filters.insert(state_.workload().queries->info().table ? filters.size() : 0,
                 tr("Vectors, with their side data beside them (*.npy)"));
  export_result(*window(), state_, tr("Export the clean set"),
                QFileInfo(state_.title()).baseName() + "-clean", filters, FileKind::kRows,
                [usual = cleaning_.dedup_task()](const std::string& path) {
                  task::Dedup dedup = usual;
                  dedup.kept = path;
                  dedup.whole_rows = output_extension(path) != ".npy";
                  return dedup;
                });
}

void SummaryBar::export_report() {
  export_result(*window(), state_, tr("Export a report"),
                QFileInfo(state_.title()).baseName() + "-report",
                {tr("HTML (*.html)"), tr("JSON (*.json)")}, FileKind::kReport,
                [usual = cleaning_.dedup_task()](const std::string& path) {
                  task::Dedup dedup = usual;
                  dedup.report = path;
                  return dedup;
                });
}

void SummaryBar::export_table() {
  const bool matches = cleaning_.topic() == Topic::kMatching;
  export_outcome(
      *window(), state_, matches ? tr("Export the matches") : tr("Export the suspect rows"),
      matches ? "matches" : "suspects", table_filters(state_.title()), FileKind::kTable,
      cleaning_.outcome(), [matches, many = cleaning_.match_task().many](const std::string& path) {
        return matches ? Task(task::Match{.many = many, .output = path})
                       : Task(task::Suspects{path});
      });
}

}  // namespace joinscope
