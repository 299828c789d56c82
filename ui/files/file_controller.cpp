#include "ui/files/file_controller.hpp"

#include <QClipboard>
#include <QFileInfo>
#include <QGuiApplication>
#include <QLocale>
#include <QMessageBox>

#include "core/api/project.hpp"
#include "ui/files/export_menu.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/files/open_dialog.hpp"
#include "ui/files/recent_files.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

FileController::FileController(AppState& state, QWidget& window)
    : state_(state),
      window_(window),
      writes_(state),
      open_job_(state.jobs(), tr("Opening")),
      open_(add_command(tr("&Open…"), "open", QKeySequence::Open, [this] { choose_files(); })),
      correct_(add_command(tr("Open a&gain with corrections…"), {},
                           Qt::CTRL | Qt::SHIFT | Qt::Key_O,
                           [this] { show_dialog(state_.request(), false); })),
      save_(add_command(tr("&Save"), "save", QKeySequence::Save, [this] { save_as_asked(false); })),
      save_as_(add_command(tr("Save &as…"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_S,
                           [this] { save_as_asked(true); })),
      copy_(add_command(tr("&Copy as command"), "copy", Qt::CTRL | Qt::SHIFT | Qt::Key_C,
                        [this] { copy_command(); })) {
  open_->setIconText(tr("Open"));
  connect(&state, &AppState::project_changed, this, &FileController::follow_project);

  follow_project(true);
}

QAction* FileController::add_command(const QString& text, const QString& icon_name,
                                     const QKeySequence& key,
                                     const std::function<void()>& handler) {
  QAction* action = make_action(&window_, text, icon_name, key);
  connect(action, &QAction::triggered, this, handler);
  return action;
}

void FileController::fill_menu(QMenu& menu) {
  menu.addAction(open_);
  QMenu* recent = menu.addMenu(tr("Open &recent"));
  recent->setToolTipsVisible(true);
  connect(recent, &QMenu::aboutToShow, this, [=, this] { list_recent(*recent); });
  menu.addAction(correct_);
  menu.addSeparator();
  menu.addActions({save_, save_as_});
  menu.addSeparator();
  exports_ = new ExportMenu(state_, writes_, window_);
  menu.addMenu(exports_);
  menu.addAction(copy_);
  QAction* clear = add_command(tr("C&lear the cache"), "trash", {}, [this] { clear_cache(); });
  menu.addAction(clear);
  connect(&menu, &QMenu::aboutToShow, clear, [=, this] {
    const auto bytes = static_cast<qint64>(state_.blank_request().cache().bytes());
    clear->setText(tr("C&lear the cache (%1)").arg(QLocale::c().formattedDataSize(bytes, 1)));
    clear->setEnabled(bytes > 0);
  });
}

void FileController::add_export(QAction* action) {
  exports_->add_other(action);
}

void FileController::enable_commands() {
  const bool loaded = state_.project().has_value();
  for (QAction* action : {save_, save_as_}) action->setEnabled(loaded || diverted_save_);
  copy_->setEnabled(loaded);
  correct_->setEnabled(!state_.request().data.file.empty());
}

void FileController::divert_saving(std::function<void(bool)> save) {
  diverted_save_ = std::move(save);
  enable_commands();
}

void FileController::save_as_asked(bool ask_name) {
  if (const auto diverted = diverted_save_) {
    diverted(ask_name);
  } else {
    save(ask_name);
  }
}

void FileController::follow_project(bool fresh) {
  enable_commands();
  if (!fresh) return;
  open_job_.cancel();
  ++opening_;
  opened_ = state_.workload();
  opened_verdicts_ = state_.project() ? state_.catalog().verdicts : std::vector<Verdict>();
  project_path_ = from_path(state_.request().project_file);

  remember_recent(state_.request());
}

std::optional<OpenRequest> FileController::request_for(const QStringList& paths) {
  if (paths.isEmpty()) return std::nullopt;
  if (paths.size() > 2) {
    state_.notify(
        tr("Open one file, or two: the data and the queries. For shards, open their folder."),
        Severity::kWarning);
    return std::nullopt;
  }
  OpenRequest request = state_.blank_request();
  const bool reversed = QFileInfo(paths.last()).size() > QFileInfo(paths.first()).size();
  if (paths.size() == 1 && is_project_file(to_path(paths.first()))) {
    request.project_file = to_path(paths.first());
  } else {
    request.data.file = to_path(paths.value(reversed ? 1 : 0));
    request.queries.file = to_path(paths.value(reversed ? 0 : 1));
  }
  return request;
}

void FileController::choose_files() {
  const auto request = request_for(ask_open_paths(
      window_, tr("Open vectors, a saved index or a project"), input_filters(), true));
  if (!request) return;
  if (request->project_file.empty()) {
    show_dialog(*request, false);
  } else {
    open_at_once(*request);
  }
}

void FileController::open_paths(const QStringList& paths) {
  if (const auto request = request_for(paths)) open_at_once(*request);
}

void FileController::open_at_once(const OpenRequest& request) {
  if (!confirm_discard()) return;
  open_job_.on_failed = [this, request](const QString& why) {
    if (request.project_file.empty()) {
      show_dialog(request, true);
    } else {
      state_.notify(why, Severity::kError);
    }
  };
  open_job_.start([request](const Progress& progress) { return open_project(request, progress); },
                  [this](Document opened) { state_.open(std::move(opened)); });
}

void FileController::show_dialog(const OpenRequest& request, bool confirmed) {
  auto* dialog = new OpenDialog(state_.jobs(), request, window_);
  connect(dialog, &QDialog::finished, this, [=, this](int result) {
    const OpenRequest chosen = dialog->request();
    const LoadedSides sides = dialog->sides();
    dialog->deleteLater();
    if (result != QDialog::Accepted || !(confirmed || confirm_discard())) return;
    state_.load(tr("Opening"),
                [=](const Progress& /*progress*/) { return open_loaded(chosen, sides); });
  });
  dialog->open();
}

void FileController::list_recent(QMenu& menu) {
  menu.clear();
  for (const OpenRequest& request : recent_files(state_.blank_request())) {
    QAction* entry = menu.addAction(title_of(request).replace("&", "&&"), this,
                                    [=, this] { open_at_once(request); });
    entry->setToolTip(plain_tooltip(from_path(request.project_file + request.data.file)));
  }
  if (menu.isEmpty()) {
    menu.addAction(tr("Nothing yet"))->setEnabled(false);
    return;
  }
  menu.addSeparator();
  menu.addAction(tr("Forget these"), forget_recent_files);
}

bool FileController::save(bool ask_name) {
  QString path = project_path_;
  if (ask_name || path.isEmpty()) {
    const QString suggestion = QFileInfo(state_.title()).baseName() + ".joinscope";
    path = ask_save_path(window_, tr("Save the project"), path.isEmpty() ? suggestion : path,
                         {tr("JoinScope project (*.joinscope)")});
  }
  // Two saves at once could end in either order.
  if (path.isEmpty() || !writes_.wait(window_)) return false;

  writes_.save(path, state_.document(), [=, this, opening = opening_, work = state_.work()] {
    if (opening != opening_) return;
    state_.set_saved(work);
    project_path_ = path;
    state_.set_title(QFileInfo(path).fileName());
  });
  return true;
}

bool FileController::confirm_discard() {
  if (!writes_.wait(window_)) return false;
  if (!state_.unsaved()) return true;
  QMessageBox question(QMessageBox::NoIcon, tr("Unsaved work"),
                       tr("Save the changes to “%1” first?").arg(state_.title()),
                       QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, &window_);
  question.setTextFormat(Qt::PlainText);
  question.setDefaultButton(QMessageBox::Save);
  question.button(QMessageBox::Discard)->setText(tr("&Don't save"));
  set_kind(question.button(QMessageBox::Save), "primary");
  const int answer = question.exec();
  if (answer != QMessageBox::Save) return answer == QMessageBox::Discard;
  return save(false) && writes_.wait(window_);
}

std::optional<OpenRequest> FileController::repeatable_request() const {
  const Workload& now = state_.workload();
  const bool as_opened = state_.request().names_input() && now.data == opened_.data &&
                         now.queries == opened_.queries && !now.data_filter && !now.query_filter &&
                         state_.catalog().verdicts == opened_verdicts_;
  if (as_opened) return state_.request();
  if (project_path_.isEmpty() || state_.unsaved()) return std::nullopt;
  return OpenRequest{.project_file = to_path(project_path_)};
}

void FileController::copy_command() {
  const std::optional<OpenRequest> request = repeatable_request();
  if (!request) {
    state_.notify(tr("These sets, filters or marks were made in the window. Save the project, and "
                     "the command will read them from it."),
                  Severity::kWarning);
    return;
  }
  const QString command =
      from_path(as_command("join", *request, state_.workload().metric, state_.spec()));
  QGuiApplication::clipboard()->setText(command);
  state_.notify(tr("Copied: %1").arg(command));
}

void FileController::clear_cache() {
  state_.blank_request().cache().clear();
  state_.notify(tr("The cache is empty. Indexes will be built again when they are next needed."));
}

}  // namespace joinscope
