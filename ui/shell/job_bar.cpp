#include "ui/shell/job_bar.hpp"

#include <algorithm>

namespace joinscope {

JobBar::JobBar(Jobs& jobs) : jobs_(jobs) {
  setSizeGripEnabled(false);
  setContentsMargins(8, 0, 8, 0);
  message_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
  progress_->setTextVisible(false);
  progress_->setFixedWidth(140);
  progress_->setRange(0, 1000);
  // Progress and Cancel come first, so that they stay put while the words change.
  addWidget(progress_);
  addWidget(cancel_);
  addWidget(job_);
  addWidget(message_, 1);

  QAction* cancel = make_action(this, tr("Cancel the work in the background"), {}, Qt::Key_Escape);
  connect(cancel, &QAction::triggered, &jobs, &Jobs::cancel_all);
  connect(cancel_, &QPushButton::clicked, &jobs, &Jobs::cancel_all);
  poll_.setInterval(100);
  connect(&poll_, &QTimer::timeout, this, &JobBar::show_jobs);
  connect(&jobs, &Jobs::changed, this, &JobBar::show_jobs);
  message_timer_.setSingleShot(true);
  connect(&message_timer_, &QTimer::timeout, this, &JobBar::show_hint);
  show_jobs();
}

void JobBar::set_hint(const QString& hint) {
  hint_ = hint;
  if (!message_timer_.isActive()) show_hint();
}

void JobBar::show_hint() {
  set_kind(message_, "muted");
  message_->setText(hint_);
}

void JobBar::tell(const QString& text) {
  set_kind(message_, "small");
  message_->setText(text);
  message_timer_.start(8000);
}

void JobBar::show_jobs() {
  if (jobs_.idle()) {
    poll_.stop();
  } else if (!poll_.isActive()) {
    poll_.start();
    busy_.start();
  }
  // Work that is over in a blink would only make the bar flicker.
  constexpr int kBlinkMilliseconds = 300;
  std::vector<JobStatus> running;
  if (!jobs_.idle() && busy_.hasExpired(kBlinkMilliseconds)) running = jobs_.status();
  message_->setMinimumHeight(cancel_->sizeHint().height());
  progress_->setVisible(!running.empty());
  cancel_->setVisible(!running.empty());
  if (running.empty()) {
    job_->setText(tr("Ready"));
    return;
  }
  const JobStatus& first = running.front();
  QString text = first.title + ": " + first.stage;
  if (first.stage.startsWith(first.title, Qt::CaseInsensitive)) text = first.stage;
  if (first.title.startsWith(first.stage, Qt::CaseInsensitive)) text = first.title;
  if (running.size() > 1) text += tr(" (and %1 more)").arg(running.size() - 1);
  job_->setText(text);
  progress_->setValue(qRound(1000 * std::clamp(first.fraction, 0.0, 1.0)));
}

}  // namespace joinscope
