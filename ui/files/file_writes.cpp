#include "ui/files/file_writes.hpp"

#include <QFileInfo>
#include <QProgressDialog>
#include <algorithm>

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
