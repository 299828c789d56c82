#include "ui/files/file_writes.hpp"

#include <QFileInfo>
#include <QProgressDialog>
#include <algorithm>

#include "core/api/project.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/files/recent_files.hpp"
#include "ui/render/format.hpp"

namespace joinscope {

bool FileWrites::busy() const {
  return std::ranges::any_of(jobs_, &Job::running);
}

void FileWrites::start(const QString& path, const std::function<void(const Progress&)>& write,
                       const std::function<void(bool)>& ended) {
  jobs_.remove_if([](const Job& job) { return !job.running(); });
  const QString name = QFileInfo(path).fileName();
  const auto end = [this, ended](bool written, const QString& message, Severity severity) {
    state_.notify(message, severity);
    if (ended) ended(written);
    emit one_ended(written);
  };
  Job& job = jobs_.emplace_back(state_.jobs(), tr("Writing %1").arg(name));
  job.on_failed = [end](const QString& why) { end(false, why, Severity::kError); };
  job.on_cancelled = [=] { end(false, tr("Stopped writing %1.").arg(name), Severity::kWarning); };
  job.start([write](const Progress& progress) { write(progress); },
            [=] { end(true, tr("Wrote %1").arg(path), Severity::kInfo); });
}

void FileWrites::save(const QString& path, const Document& document,
                      const std::function<void()>& saved) {
  const auto warnings = std::make_shared<std::vector<std::string>>();
  const auto write = [=](const Progress& progress) {
    *warnings = save_project(to_path(path), document, progress);
  };
  start(path, write, [=, this](bool written) {
    if (!written) return;
    QStringList lines;
    for (const std::string& warning : *warnings) lines << capitalised(to_qt(warning)) + ".";
    if (!lines.isEmpty()) state_.notify(lines.join(' '), Severity::kWarning);
    remember_recent({.project_file = to_path(path)});
    saved();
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
