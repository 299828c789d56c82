#include "ui/files/file_controller.hpp"

#include <QClipboard>
#include <QFileInfo>
#include <QGuiApplication>
#include <QInputDialog>
#include <QLocale>

#include "core/api/brought_trace.hpp"
#include "core/api/project.hpp"
#include "core/api/samples.hpp"
#include "ui/files/export_menu.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/files/open_dialog.hpp"
#include "ui/files/recent_files.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

FileController::FileController(AppState& state, QWidget& window)
    : state_(state),
      window_(window),
      open_(add_command(&window_, tr("&Open…"), "open", QKeySequence::Open,
                        [this] { choose_files(); })),
      correct_(add_command(&window_, tr("Open a&gain with corrections…"), {},
                           Qt::CTRL | Qt::SHIFT | Qt::Key_O,
                           [this] { show_dialog(source_, false); })),
      save_(add_command(&window_, tr("&Save"), "save", QKeySequence::Save,
                        [this] { save_as_asked(false); })),
      save_as_(add_command(&window_, tr("Save &as…"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_S,
                           [this] { save_as_asked(true); })),
      copy_(add_command(&window_, tr("&Copy as command"), "copy", Qt::CTRL | Qt::SHIFT | Qt::Key_C,
                        [this] { copy_command(); })) {
  open_->setIconText(tr("Open"));
  connect(&state, &AppState::project_changed, this, &FileController::follow_project);

  connect(&state.writes(), &FileWrites::project_saved, this,
          [](const std::string& path) { remember_recent({.project_file = path}); });
  state.writes().may_overwrite = [&window](const QString& name) {
    return ask_user(window, tr("Changed on disk"),
                    tr("“%1” has changed on disk since it was opened here. Saving would replace "
                       "those changes.")
                        .arg(name),
                    {{QMessageBox::No, tr("&Keep the file")},
                     {QMessageBox::Yes, tr("&Replace it")}}) == QMessageBox::Yes;
  };
  follow_project(true);
}

FileController::~FileController() {
  state_.writes().may_overwrite = nullptr;
}

void FileController::fill_menu(QMenu& menu) {
  menu.addAction(open_);
  menu.addAction(add_command(&window_, tr("Open a &database…"), {}, {}, [this] {
    OpenRequest request = state_.blank_request();
    request.data.file = to_path(QInputDialog::getText(
        &window_, tr("Open a database"), tr("The address of a PostgreSQL database:"),
        QLineEdit::Normal, "postgresql://user@localhost/database"));
    if (!request.data.file.empty()) show_dialog(request, false);
  }));
  QMenu* recent = menu.addMenu(tr("Open &recent"));
  recent->setToolTipsVisible(true);
  connect(recent, &QMenu::aboutToShow, this, [=, this] { list_recent(*recent); });
  menu.addAction(correct_);
  menu.addAction(
      add_command(&window_, tr("Open a &trace…"), {}, Qt::CTRL | Qt::ALT | Qt::Key_O, [this] {
        const QStringList paths =
            ask_open_paths(window_, tr("Open the ids that your engine visited"),
                           {tr("Traces (*.jsonl *.txt *.csv *.log *.json)"), tr("All files (*)")});
        if (!paths.isEmpty()) open_trace(to_path(paths.first()));
      }));
  menu.addSeparator();
  menu.addActions({save_, save_as_});
  menu.addSeparator();
  exports_ = new ExportMenu(state_, window_);
  menu.addMenu(exports_);
  menu.addAction(copy_);
  QAction* clear =
      add_command(&window_, tr("C&lear the cache"), "trash", {}, [this] { clear_cache(); });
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
  correct_->setEnabled(!source_.data.file.empty());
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
  if (!fresh) return;
  ++opening_;
  source_ = state_.request();
  enable_commands();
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
  if (paths.size() == 1 && state_.project() && looks_like_visit_log(to_path(paths.first()))) {
    open_trace(to_path(paths.first()));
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
      window_, tr("Open tables, vectors, a saved index or a project"), input_filters(), true));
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
  const auto correct = [this, request](const QString& /*why*/) { show_dialog(request, true); };
  state_.load(
      tr("Opening"),
      [request](const Progress& progress) { return open_project(request, progress); },
      request.data.file.empty() ? std::function<void(const QString&)>() : correct);
}

QMenu* FileController::make_samples_menu() {
  auto* menu = new QMenu(tr("Samples"), &window_);
  menu->setIcon(icon("samples"));
  menu->setToolTipsVisible(true);
  for (const Sample& sample : samples()) {
    // One that is not installed stays enabled: opening it says which package it needs.
    QAction* action = menu->addAction(to_qt(sample.title), this, [this, &sample] {
      OpenRequest request = state_.blank_request();
      request.sample = sample.name;
      open_at_once(request);
    });
    action->setToolTip(to_qt(sample.description));
  }
  return menu;
}

void FileController::show_dialog(const OpenRequest& request, bool confirmed) {
  auto* dialog = new OpenDialog(state_.jobs(), request, window_);
  connect(dialog, &QDialog::finished, this, [=, this](int result) {
    const OpenRequest chosen = dialog->request();
    const LoadedSides sides = dialog->sides();
    const OpenedFiles read = dialog->opened();
    dialog->deleteLater();
    if (result != QDialog::Accepted || !(confirmed || confirm_discard())) return;
    state_.load(tr("Opening"), [=](const Progress& /*progress*/) {
      Transaction files(read);
      return open_loaded(chosen, sides);
    });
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
  QString path = from_path(state_.request().project_file);
  if (ask_name || path.isEmpty()) {
    const QString suggestion = QFileInfo(state_.title()).baseName() + ".joinscope";
    path = ask_save_path(window_, tr("Save the project"), path.isEmpty() ? suggestion : path,
                         {tr("JoinScope project (*.joinscope)")});
  }
  // Two saves at once could end in either order.
  if (path.isEmpty() || !state_.writes().wait(window_)) return false;
  state_.writes().save(path, state_.document(),
                       [=, this, opening = opening_, work = state_.work()](const Document& saved) {
                         if (opening != opening_) return;
                         state_.set_saved(work, saved);
                         state_.set_title(QFileInfo(path).fileName());
                       });
  return true;
}

bool FileController::confirm_discard() {
  if (!state_.writes().wait(window_)) return false;
  if (!state_.unsaved()) return true;
  const QString question =
      state_.request().project_file.empty()
          ? tr("Save your marks and settings as a project first? “%1” itself stays as it is.")
          : tr("Save the changes to “%1” first?");
  const auto answer = ask_user(window_, tr("Unsaved work"), question.arg(state_.title()),
                               {{QMessageBox::Save}, {QMessageBox::Discard, tr("&Don't save")}});
  if (answer != QMessageBox::Save) return answer == QMessageBox::Discard;
  return save(false) && state_.writes().wait(window_);
}

void FileController::apply(const Remedy& remedy) {
  if (!remedy.changes.contains("metric")) return state_.apply(remedy);
  open_at_once(changed(Request{.inputs = source_}, remedy.changes).inputs);
}

void FileController::copy_command() {
  const std::optional<Request> request = request_of(state_.bare_document(), task::Join());
  if (!request) {
    return state_.notify(tr("These sets were made or changed in the window. Save the project, and "
                            "the command will read them from it."),
                         Severity::kWarning);
  }
  const QString command = from_path(as_command(*request));
  QGuiApplication::clipboard()->setText(command);
  state_.notify(tr("Copied: %1").arg(command));
}

void FileController::clear_cache() {
  state_.blank_request().cache().clear();
  state_.notify(tr("The cache is empty. Indexes will be built again when they are next needed."));
}

}  // namespace joinscope
