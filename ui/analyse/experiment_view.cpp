#include "ui/analyse/experiment_view.hpp"

#include <QHideEvent>

#include "core/api/project.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

std::optional<QString> unmet(Need need, const AppState& state) {
  const Workload& workload = state.workload();
  if (need == Need::kThreshold && state.spec().is_nearest())
    return tr("This experiment is about thresholds. Join by a threshold in place of k to run it.");
  if (need == Need::kTwoSets && workload.self_join())
    return tr("This experiment needs queries apart from the data. Open two sets to run it.");
  if (need == Need::kTrueMetric && !workload.metric->is_true)
    return tr("The OOD score is a ratio of true distances, which the inner product does not give.");
  if (need == Need::kRowsToSplit && workload.data->rows() < 32)
    return tr("This experiment splits the data in two, and there are too few rows for that.");
  if (need == Need::kSelectedQuery && state.query() == kNoRow)
    return tr("Select a query in Explore or in another experiment.");
  return std::nullopt;
}

}  // namespace

ExperimentView::ExperimentView(Bench& bench, Experiment experiment)
    : bench_(bench),
      state_(bench.state),
      title_(std::move(experiment.title)),
      run_button_(make_button(tr("Run"), tr("Stop, continue or repeat this experiment (F5)"))),
      note_(named(make_paragraph({}, "muted"), tr("How it was measured"))) {
  setObjectName(experiment.name);
  keep_width(run_button_, 90);  // or the controls would jump whenever its text changes
  QLayout* header =
      make_row({wide(make_paragraph(experiment.question, "title")), controls_, run_button_});
  setLayout(make_column({header, wide(grid_), note_}, {.spacing = 8}));

  on_click(run_button_, this, &ExperimentView::toggle_run);
  add_command(this, tr("Stop, continue or repeat the experiment"), {}, Qt::Key_F5,
              [this] { run_button_->click(); });
  connect(&state_, &AppState::project_changed, this, [this] {
    stop();
    forget();
    for (ChartCard* card : cards_) card->clear({});
    redraw();
  });
  // After a change of project, the advice is what comes last.
  state_.follow(this, &ExperimentView::refresh,
                {&AppState::advice_changed, &AppState::settings_changed});
  connect(&bench.lineup, &Lineup::changed, this, &ExperimentView::refresh);
  connect(&state_, &AppState::pause_changed, this, &ExperimentView::redraw);
  connect(&theme(), &Theme::changed, this, &ExperimentView::redraw);
}

ChartCard& ExperimentView::add_card(const QString& name, const QString& heading, int row,
                                    int column, QSize span) {
  auto* card = cards_.emplace_back(new ChartCard(state_, name, heading));
  // The grid divides the room evenly, whatever a card's texts would like.
  card->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  grid_->addWidget(card, row, column, span.height(), span.width());
  grid_->setRowStretch(row, 1);
  grid_->setColumnStretch(column, 1);
  connect(&card->enlarge_action(), &QAction::toggled, this, [=, this](bool enlarged) {
    const QRect cells = enlarged ? QRect(0, 0, grid_->columnCount(), grid_->rowCount())
                                 : QRect({column, row}, span);
    grid_->removeWidget(card);
    grid_->addWidget(card, cells.y(), cells.x(), cells.height(), cells.width());
    for (ChartCard* other : cards_) other->setVisible(other == card || !enlarged);
  });
  return *card;
}

void ExperimentView::add_control(const QString& label, const QString& tip, QWidget* control) {
  controls_->insertWidget(controls_->count() - buttons_, make_label(label, "muted"));
  controls_->insertWidget(controls_->count() - buttons_, named(control, label, tip));
}

QComboBox* ExperimentView::add_choice(const QString& label, const QString& tip,
                                      const QStringList& entries) {
  auto* choice = new QComboBox;
  choice->addItems(entries);
  choice->setMaxVisibleItems(choice->count());
  add_control(label, tip, choice);
  connect(choice, &QComboBox::currentIndexChanged, this, &ExperimentView::refresh);
  return choice;
}

QPushButton* ExperimentView::add_button(const QString& text, const QString& tip) {
  QPushButton* button = make_button(text, tip);
  controls_->addWidget(button);
  ++buttons_;
  return button;
}

void ExperimentView::order_tabs() {
  QWidgetList order;
  for (int i = 0; i < controls_->count(); ++i) order << controls_->itemAt(i)->widget();
  order << run_button_;
  for (ChartCard* card : cards_) {
    order << &card->view();
    for (QToolButton* button : card->findChildren<QToolButton*>()) order << button;
  }
  order.removeIf([](const QWidget* widget) { return widget->focusPolicy() == Qt::NoFocus; });
  for (qsizetype i = 1; i < order.size(); ++i) setTabOrder(order[i - 1], order[i]);
}

void ExperimentView::stop() {
  for (const ResultHandle& result : results_) result.stop();
}

void ExperimentView::forget() {
  for (const ResultHandle& result : results_) result.forget();
}

bool ExperimentView::busy() const {
  return std::ranges::any_of(results_, [](const ResultHandle& result) { return result.running(); });
}

void ExperimentView::halt(const QString& reason) {
  halted_ = reason;
  stop();
  redraw();
}

std::optional<QString> ExperimentView::obstacle() const {
  if (!state_.project()) return tr("Open a file or a sample to run this experiment on it.");
  for (const Need need : needs) {
    if (auto reason = unmet(need, state_)) return reason;
  }
  if (state_.spec().is_nearest()) return std::nullopt;
  if (!state_.has_threshold() || !state_.advice()) {
    return state_.pause_reason().isEmpty() ? tr("Waiting for the first join…")
                                           : state_.pause_reason();
  }
  if (const auto warning = state_.advice()->memory_warning(state_.threshold()))
    return tr("Lower the threshold: %1.").arg(to_qt(*warning));
  return std::nullopt;
}

void ExperimentView::refresh() {
  if (!isVisible()) return;
  halted_.reset();
  obstacle() ? stop() : ask();
  redraw();
}

void ExperimentView::redraw() {
  if (!isVisible()) return;
  const std::optional<QString> reason = obstacle();
  for (int i = 0; i < controls_->count(); ++i) controls_->itemAt(i)->widget()->setEnabled(!reason);
  if (reason) {
    for (ChartCard* card : cards_) card->clear(*reason);
    set_note({});
  } else {
    draw();
  }
  run_button_->setText(busy() ? tr("Stop") : (halted_ ? tr("Continue") : tr("Run again")));
  run_button_->setEnabled(!reason);
}

void ExperimentView::toggle_run() {
  if (busy()) return halt({});
  if (!halted_) forget();
  refresh();
}

void ExperimentView::await(ChartCard& card) const {
  if (busy()) return card.await(tr("Measuring…"));
  if (!halted_) return card.clear(tr("Tick a method on the left."));
  card.clear(halted_->isEmpty() ? tr("Stopped. Press Continue to go on.") : *halted_);
}

void ExperimentView::showEvent(QShowEvent* event) {
  if (event->spontaneous()) return;
  order_tabs();
  refresh();
}

void ExperimentView::hideEvent(QHideEvent* event) {
  // A timing holds up all other work. A window that is only minimised goes on.
  if (!event->spontaneous()) stop();
}

}  // namespace joinscope
