#include "ui/analyse/experiment_view.hpp"

#include <QGridLayout>
#include <QHideEvent>
#include <QPushButton>

#include "core/api/join.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

QString count_of_queries(std::size_t count) {
  return format_count(static_cast<double>(count), QObject::tr("query"), QObject::tr("queries"));
}

QString truth_note(const Truth& truth) {
  if (truth.exact())
    return QObject::tr("Recall is exact, over all %1.").arg(count_of_queries(truth.queries));
  return QObject::tr("Recall and steps are estimates, from a seeded sample of %1 out of %2.")
      .arg(format_count(static_cast<double>(truth.sample->size())),
           count_of_queries(truth.queries));
}

QString config_title(const Method& config) {
  const Preset& method = nearest_preset(config);
  const QString flags = to_qt(describe(config).substr(method.name.size()));
  return to_qt(method.title) + QString(flags).replace(" --", ", ").replace("-beam", " beam");
}

ExperimentView::ExperimentView(AppState& state, const QString& name, QString title,
                               const QString& question)
    : state_(state),
      title_(std::move(title)),

      controls_(new QHBoxLayout),
      grid_(new QGridLayout),
      run_button_(make_button(tr("Run"), tr("Stop, continue or repeat this experiment (F5)"))),
      note_(make_paragraph({}, "muted")) {
  setObjectName(name);
  keep_width(run_button_, 90);  // or the controls would jump whenever its text changes
  note_->setAccessibleName(tr("How it was measured"));

  auto* header = new QHBoxLayout;
  header->addWidget(make_paragraph(question, "title"), 1);
  header->addLayout(controls_);
  header->addWidget(run_button_);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(8);
  column->addLayout(header);
  column->addLayout(grid_, 1);
  column->addWidget(note_);

  connect(run_button_, &QPushButton::clicked, this, &ExperimentView::toggle_run);
  connect(make_action(this, tr("Stop, continue or repeat the experiment"), {}, Qt::Key_F5),
          &QAction::triggered, run_button_, &QPushButton::click);
  connect(&state, &AppState::project_changed, this, [this] {
    stop();
    forget();
    for (ChartCard* card : cards_) card->clear({});
    redraw();
  });
  // After a change of project, the advice is what comes last.
  connect(&state, &AppState::advice_changed, this, &ExperimentView::refresh);
  connect(&state, &AppState::settings_changed, this, &ExperimentView::refresh);
  connect(&state, &AppState::pause_changed, this, &ExperimentView::redraw);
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
  connect(&card->enlarge_action(), &QAction::toggled, this,
          [this, card, cells = QRect({column, row}, span)](bool on) { enlarge(card, on, cells); });
  return *card;
}

void ExperimentView::enlarge(ChartCard* card, bool enlarged, const QRect& cells) {
  const QRect place = enlarged ? QRect(0, 0, grid_->columnCount(), grid_->rowCount()) : cells;
  grid_->removeWidget(card);
  grid_->addWidget(card, place.y(), place.x(), place.height(), place.width());
  for (ChartCard* other : cards_) other->setVisible(other == card || !enlarged);
}

void ExperimentView::add_control(const QString& label, QWidget* control, const QString& tip) {
  name_control(control, label, tip);
  controls_->insertWidget(controls_->count() - buttons_, make_label(label, "muted"));
  controls_->insertWidget(controls_->count() - buttons_, control);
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

void ExperimentView::watch(Job& job) {
  job.on_failed = [this](const QString& why) { halt(why); };
  job.on_cancelled = [this] { halt({}); };
}

void ExperimentView::halt(const QString& reason) {
  halted_ = reason;
  stop();
  if (!reason.isEmpty()) state_.notify(reason, Severity::kWarning);
  redraw();
}

std::optional<QString> ExperimentView::obstacle() const {
  if (!state_.project()) return tr("Open a file or a sample to run this experiment on it.");
  if (auto reason = objection()) return reason;
  if (state_.spec().is_nearest()) return std::nullopt;
  if (!state_.has_threshold() || !state_.advice()) {
    return state_.pause_reason().isEmpty() ? tr("Waiting for the first join…")
                                           : state_.pause_reason();
  }
  if (const auto warning = state_.advice()->memory_warning(state_.threshold())) {
    return tr("Lower the threshold: %1.").arg(to_qt(*warning));
  }
  return std::nullopt;
}

std::optional<QString> ExperimentView::needs_threshold() const {
  if (!state_.spec().is_nearest()) return std::nullopt;
  return tr("This experiment is about thresholds. Join by a threshold in place of k to run it.");
}

std::optional<QString> ExperimentView::needs_two_sets() const {
  if (!state_.workload().self_join()) return std::nullopt;
  return tr("This experiment needs queries apart from the data. Open two sets to run it.");
}

void ExperimentView::refresh() {
  if (!isVisible()) return;
  halted_.reset();
  if (obstacle()) {
    stop();
  } else {
    start();
  }
  redraw();
}

void ExperimentView::redraw() {
  if (!isVisible()) return;
  const std::optional<QString> reason = obstacle();
  run_button_->setText(busy() ? tr("Stop") : (halted_ ? tr("Continue") : tr("Run again")));
  run_button_->setEnabled(!reason);
  for (int i = 0; i < controls_->count(); ++i) controls_->itemAt(i)->widget()->setEnabled(!reason);
  if (!reason) return draw();
  for (ChartCard* card : cards_) card->clear(*reason);
  set_note({});
}

void ExperimentView::toggle_run() {
  if (busy()) return halt({});
  if (!halted_) forget();
  refresh();
}

QString ExperimentView::waiting_text() const {
  if (busy()) return tr("Measuring…");
  if (!halted_) return tr("Tick a method on the left.");
  return halted_->isEmpty() ? tr("Stopped. Press Continue to go on.") : *halted_;
}

void ExperimentView::set_note(const QString& note) {
  note_->setText(note);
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
