#pragma once

#include <QElapsedTimer>
#include <QStatusBar>
#include <QTimer>

#include <QProgressBar>
#include "ui/state/jobs.hpp"
#include "ui/widgets/wiring.hpp"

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
  QLabel* job_ = named(new ElidedLabel("muted"), tr("Running job"));
  QProgressBar* progress_ = named(new QProgressBar, tr("Progress"));
  QPushButton* cancel_ =
      make_button(tr("Cancel"), tr("Stop all work in the background (Esc)"), "link");
  QLabel* message_ = named(new ElidedLabel, tr("Status"));
  QString hint_;
  QTimer poll_;
  /// Since the jobs were last idle.
  QElapsedTimer busy_;
  QTimer message_timer_;
};

}  // namespace joinscope
