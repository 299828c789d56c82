#pragma once

#include <QObject>
#include <QWidget>
#include <functional>
#include <list>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// Saves and exports in the background. None cancels another, and closing waits for them.
class FileWrites : public QObject {
  Q_OBJECT

 public:
  explicit FileWrites(AppState& state) : state_(state) {}

  /// Tells the user how it ended, and then `ended` whether the file was written.
  void start(const QString& path, const std::function<void(const Progress&)>& write,
             const std::function<void(bool written)>& ended = {});
  /// The same for a project file. `saved` runs once it is written.
  void save(const QString& path, const Document& document, const std::function<void()>& saved);
  /// Behind a dialog that can cancel them. Returns whether all were written.
  bool wait(QWidget& parent);

 signals:
  void one_ended(bool written);

 private:
  [[nodiscard]] bool busy() const;

  AppState& state_;
  std::list<Job> jobs_;
};

}  // namespace joinscope
