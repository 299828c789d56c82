#include "ui/state/job_gate.hpp"

#include <utility>

#include "core/support/error.hpp"

namespace joinscope {

JobGate::Lock::Lock(JobGate& gate, bool exclusive, std::stop_token stop,
                    std::chrono::milliseconds delay)
    : gate_(gate), exclusive_(exclusive), stop_(std::move(stop)) {
  {
    std::unique_lock lock(gate_.mutex_);
    gate_.changed_.wait_for(lock, stop_, delay, [] { return false; });
  }
  enter();
}

void JobGate::Lock::make_way() {
  if (!exclusive_) return;
  leave();
  enter();
}

bool JobGate::Lock::alone() const {
  const std::scoped_lock lock(gate_.mutex_);
  return entered_alone_ && gate_.entries_ == entry_;
}

void JobGate::Lock::enter() {
  std::unique_lock lock(gate_.mutex_);
  const int waiter = exclusive_ ? 0 : 1;
  gate_.waiting_shared_ += waiter;
  gate_.changed_.wait(lock, stop_, [this] {
    return exclusive_ ? gate_.inside_ == 0 && gate_.waiting_shared_ == 0 : !gate_.exclusive_;
  });
  gate_.waiting_shared_ -= waiter;
  if (stop_.stop_requested()) {
    gate_.changed_.notify_all();
    throw Cancelled();
  }
  inside_ = true;
  entered_alone_ = gate_.inside_++ == 0;
  entry_ = ++gate_.entries_;
  gate_.exclusive_ = exclusive_;
}

void JobGate::Lock::leave() {
  if (!std::exchange(inside_, false)) return;
  const std::scoped_lock lock(gate_.mutex_);
  --gate_.inside_;
  gate_.exclusive_ = false;
  gate_.changed_.notify_all();
}

}  // namespace joinscope
