#include "ui/state/file_writes.hpp"

#include <QFileInfo>
#include <QProgressDialog>
#include <algorithm>

#include "ui/state/app_state.hpp"

namespace joinscope {

bool FileWrites::busy() const {
  return std::ranges::any_of(jobs_, &Job::running);
}

Job& FileWrites::new_job(const QString& path) {
  jobs_.remove_if([](const Job& job) { return !job.running(); });
  const QString name = QFileInfo(path).fileName();
  Job& job = jobs_.emplace_back(state_.jobs(), tr("Writing %1").arg(name));
  job.on_failed = [this](const QString& why) { end(why, Severity::kError); };
  job.on_cancelled = [=, this] { end(tr("Stopped writing %1.").arg(name), Severity::kWarning); };
  return job;
}

void FileWrites::end(const QString& message, Severity severity) {
  state_.notify(message, severity);
  emit one_ended(severity == Severity::kInfo);
}

void FileWrites::start(const QString& path, const FileWriter& write) {
  new_job(path).start(
      [write, file = to_path(path), opened = state_.opened_files()](const Progress& progress) {
        Transaction files(opened);
        files.expect(file);
        files.check();
        write(file, progress);
        files.land();
      },
      [=, this] { end(tr("Wrote %1").arg(path), Severity::kInfo); });
}

void FileWrites::save(const QString& path, Document document,
                      const std::function<void(const Document&)>& saved, bool overwrite) {
  // A workspace may save a project of its own, which must spare the window's inputs too.
  document.origin.files.insert(state_.opened_files().begin(), state_.opened_files().end());
  const auto write = [=](const Progress& progress) -> std::optional<Outcome> {
    try {
      return run(document, task::Save{to_path(path), false, overwrite}, nullptr, {}, progress);
    } catch (const ChangedOnDisk&) {
      return std::nullopt;
    }
  };
  new_job(path).start(write, [=, this](const std::optional<Outcome>& outcome) {
    const QString name = QFileInfo(path).fileName();
    if (!outcome) {
      if (may_overwrite && may_overwrite(name)) return save(path, document, saved, true);
      return end(tr("%1 was not saved. Save as can give your work another name.").arg(name),
                 Severity::kWarning);
    }
    state_.warn(outcome->notices);
    emit project_saved(to_path(path));
    saved(outcome->document);
    end(tr("Wrote %1").arg(path), Severity::kInfo);
  });
}

bool FileWrites::wait(QWidget& parent) {
  if (!busy()) return true;
  bool all_written = true;
  QProgressDialog dialog(tr("Finishing the file…"), tr("Stop"), 0, 0, &parent);
  connect(this, &FileWrites::one_ended, &dialog, [&](bool written) {
    all_written = all_written && written;
    if (!busy()) dialog.accept();
  });
  connect(&dialog, &QProgressDialog::canceled, &state_.jobs(), &Jobs::cancel_all);
  return dialog.exec() == QDialog::Accepted && all_written;
}

}  // namespace joinscope
