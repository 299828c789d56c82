#pragma once

#include <functional>
#include <stop_token>
#include <string_view>
#include <utility>

#include "core/support/error.hpp"

namespace joinscope {

/// How long work reports and learns that it should stop. The default does neither.
class Progress {
 public:
  /// Called on the thread that started the work, with a fraction from 0 to 1.
  using Listener = std::function<void(std::string_view stage, double fraction)>;

  Progress() = default;
  explicit Progress(std::stop_token stop, Listener listener = {})
      : stop_(std::move(stop)), listener_(std::move(listener)) {}

  [[nodiscard]] bool cancelled() const { return stop_.stop_requested(); }

  /// Throws Cancelled once a stop was asked for.
  void check() const {
    if (cancelled()) throw Cancelled();
  }

  /// Reports, then checks.
  void report(std::string_view stage, double fraction) const {
    if (listener_) listener_(stage, begin_ + (end_ - begin_) * fraction);
    check();
  }

  /// For a step that makes up the share from `begin` to `end` of this work.
  [[nodiscard]] Progress part(double begin, double end) const {
    Progress step = *this;
    step.begin_ = begin_ + (end_ - begin_) * begin;
    step.end_ = begin_ + (end_ - begin_) * end;
    return step;
  }

  /// Can be cancelled like this one, and reports nothing.
  [[nodiscard]] Progress silent() const { return Progress(stop_); }

 private:
  std::stop_token stop_;
  Listener listener_;
  double begin_ = 0;
  double end_ = 1;
};

}  // namespace joinscope
