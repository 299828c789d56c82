#include "ui/state/play_head.hpp"

#include <algorithm>
#include <utility>

namespace joinscope {

PlayHead::PlayHead(QObject* parent) : QObject(parent) {
  timer_.setInterval(25);
  connect(&timer_, &QTimer::timeout, this, &PlayHead::tick);
}

void PlayHead::set_run(QueryRunPtr run) {
  set_playing(false);
  run_ = std::move(run);
  step_ = last_step();
  emit moved();
}

std::span<const TraceEvent> PlayHead::events() const {
  if (!run_) return {};
  return run_->trace().events;
}

std::size_t PlayHead::last_step() const {
  return events().empty() ? 0 : events().size() - 1;
}

void PlayHead::go_to(std::size_t step) {
  set_playing(false);
  move_to(step);
}

void PlayHead::forward() {
  go_to(after(step_));
}

void PlayHead::back() {
  std::size_t step = step_;
  while (step > 0 && !ends_stride(--step)) {
  }
  go_to(step);
}

void PlayHead::next_phase() {
  std::size_t step = step_;
  while (step < last_step() && events()[step].phase == events()[step_].phase) ++step;
  go_to(step);
}

void PlayHead::previous_phase() {
  std::size_t step = step_ == 0 ? 0 : step_ - 1;
  while (step > 0 && events()[step - 1].phase == events()[step].phase) --step;
  go_to(step);
}

bool PlayHead::run_to(const std::function<bool(const TraceEvent&)>& wanted) {
  for (std::size_t ahead = 1; ahead <= events().size(); ++ahead) {
    const std::size_t step = (step_ + ahead) % events().size();
    if (wanted(events()[step])) {
      go_to(step);
      return true;
    }
  }
  return false;
}

void PlayHead::set_playing(bool playing) {
  if (playing == this->playing() || (playing && last_step() == 0)) return;
  if (playing) {
    if (at_end()) move_to(0);
    strides_due_ = 0;
    clock_.start();
    timer_.start();
  } else {
    timer_.stop();
  }
  emit mode_changed();
}

void PlayHead::set_speed(double speed) {
  speed_ = speed;
  emit mode_changed();
}

void PlayHead::set_stride(Stride stride) {
  stride_ = stride;
  emit mode_changed();
}

bool PlayHead::ends_stride(std::size_t step) const {
  if (stride_ == Stride::kEvent || step >= last_step()) return true;
  const TraceEvent& next = events()[step + 1];
  return next.kind == EventKind::kPop || next.kind == EventKind::kProbe ||
         next.kind == EventKind::kStop || next.phase != events()[step].phase;
}

std::size_t PlayHead::after(std::size_t step) const {
  while (step < last_step() && !ends_stride(++step)) {
  }
  return step;
}

void PlayHead::move_to(std::size_t step) {
  step = std::min(step, last_step());
  if (std::exchange(step_, step) != step) emit moved();
}

void PlayHead::tick() {
  // By the clock, so that slow drawing skips frames and keeps the speed.
  strides_due_ += speed_ * static_cast<double>(clock_.restart()) / 1000;
  std::size_t step = step_;
  while (strides_due_ >= 1) {
    step = after(step);
    strides_due_ -= 1;
  }
  move_to(step);
  if (at_end()) set_playing(false);
}

}  // namespace joinscope
