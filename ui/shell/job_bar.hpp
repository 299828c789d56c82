#pragma once

#include <QElapsedTimer>
#include <QStatusBar>
#include <QTimer>

#include "ui/state/jobs.hpp"

class QLabel;
class QProgressBar;
class QPushButton;

namespace joinscope {

/// The status bar: what is running, how far it is, and Cancel.
class JobBar : public QStatusBar {
 public:
  explicit JobBar(Jobs& jobs);

  /// For a few seconds.
  void tell(const QString& text);
  /// Shown while there is nothing to tell.
  void set_hint(const QString& hint);

 private:
  void show_hint();
  void show_jobs();

  Jobs& jobs_;
  QLabel* job_;
  QProgressBar* progress_;
  QPushButton* cancel_;
  QLabel* message_;
  QString hint_;
  QTimer poll_;
  /// Since the jobs were last idle.
  QElapsedTimer busy_;
  QTimer message_timer_;
};

}  // namespace joinscope
