#include "ui/explore/causes_panel.hpp"

#include "ui/explore/count_row.hpp"
#include "ui/render/format.hpp"

namespace joinscope {

CausesPanel::CausesPanel(AppState& state)
    : state_(state),
      counts_(state.jobs(), tr("Explaining the whole join's misses"), [this] { count(); }) {
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(10, 10, 10, 10);
  column->addWidget(make_label(tr("Why the join misses pairs"), "title"));
  column->addWidget(summary_);
  for (std::size_t place = 0; place < kCauseCount; ++place) {
    const auto cause = static_cast<Cause>(place);
    auto* row = new CountRow(to_qt(title_of(cause)), tr("Select the queries with such a miss"));
    connect(row, &QAbstractButton::clicked, this, [this, row, cause] {
      state_.set_selection(
          {row->text(), std::ranges::find(*counts_.last(), cause, &CauseCount::cause)->queries});
    });
    column->addWidget(row);
    row->hide();
    rows_.push_back(row);
  }
  column->addStretch();
  connect(&state, &AppState::join_changed, this, &CausesPanel::count);
}

void CausesPanel::showEvent(QShowEvent* /*event*/) {
  counts_.retry();
  count();
}

void CausesPanel::count() {
  const TruthPtr truth = state_.join().truth();
  const JoinRunPtr run = truth ? state_.join().current_run() : nullptr;
  const auto counts = counts_.get_if(run && isVisible(), run, [=](const Progress& progress) {
    return count_causes(run->inputs, run->config, run->question, run->result.pairs, truth->pairs,
                        progress);
  });
  for (CountRow* row : rows_) {
    row->set_count(0, 0, {});
    row->hide();
  }
  if (counts) return show_counts(*counts, *truth);
  summary_->setText(!counts_.error().isEmpty()
                        ? tr("%1 Come back to this tab to count again.").arg(counts_.error())
                    : run ? tr("Explaining each missed pair…")
                          : tr("Waiting for the whole join…"));
}

void CausesPanel::show_counts(const std::vector<CauseCount>& counts, const Truth& truth) {
  double missed = 0;
  for (const CauseCount& count : counts) missed += static_cast<double>(count.pairs);
  for (const CauseCount& count : counts) {
    CountRow* row = rows_.at(static_cast<std::size_t>(count.cause));
    row->setVisible(count.pairs > 0);
    if (count.pairs == 0) continue;
    row->set_count(count.pairs, static_cast<double>(count.pairs) / missed,
                   tr("%1 of %2")
                       .arg(format_count(count.pairs, "pair", "pairs"),
                            format_count(count.queries.size(), "query", "queries")));
  }
  QString text = tr("%1 of %2 are missed")
                     .arg(missed == 0 ? tr("None") : format_count(missed),
                          format_count(truth.pairs.size(), "true pair", "true pairs"));
  if (!truth.exact()) {
    text += tr(" in a sample of %1 queries").arg(format_count(truth.sample->size()));
  }
  summary_->setText(text + (missed == 0 ? "." : tr(". Click a cause to list its queries.")));
}

}  // namespace joinscope
