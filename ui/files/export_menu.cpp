#include "ui/files/export_menu.hpp"

#include <QPointer>

#include "core/api/files.hpp"
#include "core/api/project.hpp"
#include "core/api/thresholds.hpp"
#include "ui/figure/figure.hpp"
#include "ui/files/exports.hpp"
#include "ui/files/figure_dialog.hpp"
#include "ui/render/icons.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {

ExportMenu::ExportMenu(AppState& state, QWidget& window)
    : QMenu(tr("&Export"), &window),
      state_(state),
      window_(window),
      pairs_(add_export(tr("Export &pairs…"), &ExportMenu::export_pairs, Qt::CTRL | Qt::Key_E)),
      groups_(add_export(tr("Export &groups of near-duplicates…"), &ExportMenu::export_groups)),
      trace_(add_export(tr("Export the query's &trace…"), &ExportMenu::export_trace)),
      selection_(add_export(tr("Export the &selection…"), &ExportMenu::export_selection)),
      pictures_(addMenu(tr("Export a f&igure of"))),
      separator_(addSeparator()),
      labels_(addAction(tr("Add &labels to pairs"))),
      columns_(addAction(tr("Add all c&olumns to pairs"))) {
  setIcon(joinscope::icon("export"));
  setToolTipsVisible(true);
  pairs_->setToolTip(tr("All pairs of the join, once it has run"));
  groups_->setToolTip(tr("Rows that chains of pairs connect, where a set is joined with itself"));
  trace_->setToolTip(tr("Every step of the selected query's search"));
  selection_->setToolTip(tr("The rows that are selected, as with the lasso"));
  labels_->setCheckable(true);
  columns_->setCheckable(true);
  connect(pictures_, &QMenu::aboutToShow, this, &ExportMenu::list_views);
  state.follow(this, &ExportMenu::enable_what_is_there,
               {&AppState::run_changed, &AppState::selection_changed, &AppState::join_changed});
  enable_what_is_there();
}

QAction* ExportMenu::add_export(const QString& text, void (ExportMenu::*handler)(),
                                const QKeySequence& key) {
  QAction* action = make_action(&window_, text, {}, key);
  addAction(action);
  connect(action, &QAction::triggered, this, handler);
  return action;
}

void ExportMenu::enable_what_is_there() {
  // Only what belongs to the settings that are showing.
  const JoinRunPtr run = state_.join().current_run();
  pairs_->setEnabled(run != nullptr);
  groups_->setEnabled(run && run->inputs.workload.self_join() && !run->question.is_nearest());
  trace_->setEnabled(state_.run() && state_.run_is_current());
  selection_->setEnabled(!state_.selection().empty());
}

void ExportMenu::export_pairs() {
  // An archive of arrays has no place for ranks.
  const bool ranked = state_.spec().is_nearest();
  export_result(
      window_, state_, tr("Export pairs"), "pairs",
      ranked ? table_filters() : table_filters() << tr("NumPy archive (*.npz)"),
      ranked ? FileKind::kTable : FileKind::kPairs,
      [labels = labels_->isChecked(), columns = columns_->isChecked()](const std::string& path) {
        return task::Join{
            .output = path, .with_labels = labels, .hold = true, .columns = columns ? "all" : ""};
      });
}

void ExportMenu::export_groups() {
  export_result(window_, state_, tr("Export groups"), "groups", table_filters(), FileKind::kTable,
                [](const std::string& path) { return task::Groups{path}; });
}

void ExportMenu::export_trace() {
  const QueryRunPtr run = state_.run();
  const QString query = to_qt(id_of(*run->inputs.workload.queries, run->trace().query).text());
  export_file(window_, state_, tr("Export the trace"), "trace-" + query,
              {tr("JSON Lines (*.jsonl)")}, FileKind::kJsonLines,
              [run](const std::string& path, const Progress&) {
                write_trace(path, run->trace(), run->inputs.workload);
              });
}

void ExportMenu::export_selection() {
  export_file(window_, state_, tr("Export the selection"), "selection", table_filters(),
              FileKind::kTable,
              [rows = state_.selection(), workload = state_.workload()](const std::string& path,
                                                                        const Progress&) {
                write_selection(path, workload, rows.queries, rows.data);
              });
}

void ExportMenu::list_views() {
  pictures_->clear();
  const auto offer = [this](const QString& name, const QWidgetList& views) {
    const QList<QPointer<QWidget>> kept(views.begin(), views.end());
    pictures_->addAction(QString(name).replace("&", "&&") + "…", this, [=, this] {
      if (!kept.contains(nullptr)) export_figure(state_, views);
    });
  };
  if (const QWidgetList together = main_views(window_); together.size() > 1)
    offer(tr("%1 views together").arg(together.size()), together);
  for (QWidget* view : shown_views(window_)) offer(view->accessibleName(), {view});
  pictures_->addSeparator();
  pictures_->addAction(tr("The whole window…"), this,
                       [this] { export_screenshot(state_, window_); });
}

}  // namespace joinscope
