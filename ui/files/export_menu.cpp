#include "ui/files/export_menu.hpp"

#include <QBuffer>
#include <QPointer>
#include <QRegularExpression>
#include <algorithm>

#include "core/api/files.hpp"
#include "core/api/project.hpp"
#include "core/api/results.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/render/format.hpp"
#include "ui/render/icons.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/recall_guard.hpp"

namespace joinscope {
namespace {

QStringList table_filters() {
  return {QObject::tr("CSV (*.csv)"), QObject::tr("Tab-separated (*.tsv)"),
          QObject::tr("JSON Lines (*.jsonl)")};
}

/// Maps, charts and tables, as against controls: whatever is named, showing and large.
bool is_view(const QWidget& widget, const QWidget& window) {
  return widget.isVisible() && widget.window() == &window && !widget.accessibleName().isEmpty() &&
         widget.width() >= 200 && widget.height() >= 80;
}

}  // namespace

ExportMenu::ExportMenu(AppState& state, FileWrites& writes, QWidget& window)
    : QMenu(tr("&Export"), &window),
      state_(state),
      writes_(writes),
      window_(window),
      pairs_(add_export(tr("Export &pairs…"), &ExportMenu::export_pairs, Qt::CTRL | Qt::Key_E)),
      groups_(add_export(tr("Export &groups of near-duplicates…"), &ExportMenu::export_groups)),
      trace_(add_export(tr("Export the query's &trace…"), &ExportMenu::export_trace)),
      selection_(add_export(tr("Export the &selection…"), &ExportMenu::export_selection)),
      pictures_(addMenu(tr("Export a p&icture of"))),
      separator_(addSeparator()),
      labels_(addAction(tr("Add &labels to pairs"))) {
  setIcon(joinscope::icon("export"));
  setToolTipsVisible(true);
  pairs_->setToolTip(tr("All pairs of the join, once it has run"));
  groups_->setToolTip(tr("Rows that chains of pairs connect, where a set is joined with itself"));
  trace_->setToolTip(tr("Every step of the selected query's search"));
  selection_->setToolTip(tr("The rows that are selected, as with the lasso"));
  labels_->setCheckable(true);
  connect(pictures_, &QMenu::aboutToShow, this, &ExportMenu::list_views);
  for (const auto signal : {&AppState::run_changed, &AppState::selection_changed}) {
    connect(&state, signal, this, &ExportMenu::enable_what_is_there);
  }
  connect(&state.join(), &WholeJoin::changed, this, &ExportMenu::enable_what_is_there);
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
  const JoinRunPtr run = state_.join().current() ? state_.join().run() : nullptr;
  pairs_->setEnabled(run != nullptr);
  groups_->setEnabled(run && run->inputs.workload.self_join());
  trace_->setEnabled(state_.run() && state_.run_is_current());
  selection_->setEnabled(!state_.selection().empty());
}

void ExportMenu::export_pairs() {
  const JoinRunPtr run = state_.join().run();
  if (!confirm_export(state_, window_)) return;
  const QString path = ask_save_path(window_, tr("Export pairs"), "pairs",
                                     table_filters() << tr("NumPy archive (*.npz)"));
  if (path.isEmpty()) return;
  writes_.start(path, [=, labels = labels_->isChecked()](const Progress& progress) {
    const auto writer =
        open_pair_writer(to_path(path), run->inputs.workload, run->question, labels);
    writer->write(run->result.pairs, progress);
    writer->commit(progress);
  });
}

void ExportMenu::export_groups() {
  const JoinRunPtr run = state_.join().run();
  if (!confirm_export(state_, window_)) return;
  const QString path = ask_save_path(window_, tr("Export groups"), "groups", table_filters());
  if (path.isEmpty()) return;
  writes_.start(path, [=](const Progress& progress) {
    GroupFinder finder(run->inputs.workload);
    finder.add(run->result.pairs, progress);
    write_groups(to_path(path), *run->inputs.workload.data,
                 finder.finish(run->question.threshold(), progress));
  });
}

void ExportMenu::export_trace() {
  const QueryRunPtr run = state_.run();
  const QString query = to_qt(id_of(*run->inputs.workload.queries, run->trace().query).text());
  const QString path = ask_save_path(window_, tr("Export the trace"),
                                     QString("trace-%1").arg(query), {tr("JSON Lines (*.jsonl)")});
  if (path.isEmpty()) return;
  writes_.start(path, [=](const Progress& /*progress*/) {
    write_trace(to_path(path), run->trace(), run->inputs.workload);
  });
}

void ExportMenu::export_selection() {
  const Selection selection = state_.selection();
  const Workload workload = state_.workload();
  const QString path =
      ask_save_path(window_, tr("Export the selection"), "selection", table_filters());
  if (path.isEmpty()) return;
  writes_.start(path, [=](const Progress& /*progress*/) {
    write_selection(to_path(path), workload, selection.queries, selection.data);
  });
}

void ExportMenu::list_views() {
  pictures_->clear();
  const auto offer = [this](QWidget* view, const QString& name) {
    pictures_->addAction(QString(name).replace("&", "&&") + "…", this,
                         [=, this, kept = QPointer(view)] {
                           if (kept) export_picture(*kept, name);
                         });
  };
  offer(&window_, tr("The whole window"));
  pictures_->addSeparator();
  // The largest first, which is the one that people most likely want.
  QWidgetList views = window_.findChildren<QWidget*>();
  views.removeIf([this](const QWidget* widget) { return !is_view(*widget, window_); });
  std::ranges::stable_sort(views, std::greater{},
                           [](const QWidget* view) { return view->width() * view->height(); });
  for (QWidget* view : views) offer(view, view->accessibleName());
}

void ExportMenu::export_picture(QWidget& view, const QString& name) {
  // Now, as the traversal may be playing.
  const QImage picture = view.grab().toImage();
  const QString path =
      ask_save_path(window_, tr("Export a picture"),
                    name.toLower().replace(QRegularExpression("\\W+"), "-"), {tr("PNG (*.png)")});
  if (path.isEmpty()) return;
  writes_.start(path, [=](const Progress& /*progress*/) {
    QBuffer png;
    if (!picture.save(&png, "PNG")) throw Error("the picture cannot be encoded as PNG");
    write_file(to_path(path), png.data().toStdString());
  });
}

}  // namespace joinscope
