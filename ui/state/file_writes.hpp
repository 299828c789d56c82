#pragma once

#include <QFile>
#include <QObject>
#include <functional>
#include <list>
#include <string>

#include "core/api/document.hpp"
#include "core/api/project.hpp"
#include "ui/state/jobs.hpp"

namespace joinscope {

class AppState;
enum class Severity : std::uint8_t;

/// Names are bytes to core, and need not be UTF-8.
inline std::string to_path(const QString& name) {
  return QFile::encodeName(name).toStdString();
}
inline QString from_path(const std::string& path) {
  return QFile::decodeName(path.c_str());
}

/// Writes the file of this name, and any that belong beside it.
using FileWriter = std::function<void(const std::string& path, const Progress&)>;

/// Saves and exports in the background, and tells the user how each ended. None cancels another,
/// and none replaces a file that was opened.
class FileWrites : public QObject {
  Q_OBJECT

 public:
  explicit FileWrites(AppState& state) : state_(state) {}

  void start(const QString& path, const FileWriter& write);
  /// `saved` gets the document as the file holds it.
  void save(const QString& path, Document document,
            const std::function<void(const Document&)>& saved, bool overwrite = false);
  /// Behind a dialog that can cancel them. Returns whether all were written.
  bool wait(QWidget& parent);

  /// Asked before a save replaces a project that has changed on disk since it was read.
  std::function<bool(const QString& name)> may_overwrite;

 signals:
  void one_ended(bool written);
  void project_saved(const std::string& path);

 private:
  [[nodiscard]] bool busy() const;
  Job& new_job(const QString& path);
  void end(const QString& message, Severity severity);

  AppState& state_;
  std::list<Job> jobs_;
};

}  // namespace joinscope
