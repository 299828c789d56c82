#pragma once

#include <any>
#include <chrono>
#include <functional>
#include <memory>
#include <utility>

#include "ui/state/jobs.hpp"

namespace joinscope {

/// A value that is worked out in the background. Its owner asks for it by a key, which is any value
/// with == that holds all that the work depends on. Asking with another key cancels the earlier
/// work, so nothing has to be invalidated.
template <class Value>
class Derived {
 public:
  using Ptr = std::shared_ptr<const Value>;

  /// `changed` runs when the work ends, with a value or an error. It usually asks again, and shows
  /// what it gets. The work starts after `delay`, so that a dragged control can come to rest.
  Derived(Jobs& jobs, QString title, std::function<void()> changed,
          JobKind kind = JobKind::kBackground, std::chrono::milliseconds delay = {})
      : jobs_(jobs),
        job_(jobs, std::move(title), kind),
        changed_(std::move(changed)),
        delay_(delay) {
    job_.on_cancelled = [this] { stop(QObject::tr("Cancelled before there was a result.")); };
    job_.on_failed = [this](const QString& why) {
      if (!shows_errors_) emit jobs_.failed(why);
      stop(why);
    };
  }

  /// The value for `key`, or null while it is running() or has an error(). If it has neither, this
  /// starts `work`, which is as for Job::start() and returns a Value or a Ptr.
  template <class Key, class Work>
  Ptr get(const Key& key, Work work) {
    if (peek(key) || running() || !error_.isEmpty()) return value();
    job_.start(
        [work](const JobProgress& progress) -> Ptr {
          if constexpr (std::is_convertible_v<decltype(work(progress)), Ptr>) {
            return work(progress);
          } else {
            return std::make_shared<const Value>(work(progress));
          }
        },
        [this](Ptr result) {
          put(std::move(result));
          changed_();
        },
        delay_);
    return nullptr;
  }

  /// get() if `wanted`, and else peek().
  template <class Key, class Work>
  Ptr get_if(bool wanted, const Key& key, Work work) {
    return wanted ? get(key, std::move(work)) : peek(key);
  }

  /// As get(), but it starts nothing: for a view that is hidden, or that waits for something else.
  template <class Key>
  Ptr peek(const Key& key) {
    const Key* known = std::any_cast<Key>(&key_);
    if (known == nullptr || !(*known == key)) {
      drop();
      key_ = key;
    }
    return value();
  }

  /// Gives the last key a value that is at hand without work.
  void put(Ptr known) {
    job_.cancel();
    last_ = std::move(known);
    current_ = true;
  }

  /// After an error or a cancel, lets the next get() try again.
  void retry() { error_.clear(); }
  void set_title(QString title) { job_.set_title(std::move(title)); }
  void set_delay(std::chrono::milliseconds delay) { delay_ = delay; }

  /// Asks for nothing, and cancels the work.
  void drop() {
    job_.cancel();
    key_.reset();
    error_.clear();
    current_ = false;
  }
  /// Also forgets last().
  void clear() {
    drop();
    last_.reset();
  }

  /// These three are for the last key that was asked.
  [[nodiscard]] Ptr value() const { return current_ ? last_ : nullptr; }
  [[nodiscard]] bool running() const { return job_.running(); }
  [[nodiscard]] const QString& error() const { return error_; }
  /// The latest value for any key, to show greyed while a newer one is on its way.
  [[nodiscard]] const Ptr& last() const { return last_; }

  /// The owner shows error() itself, so a failure need not go to the window's banner.
  void show_errors_here() { shows_errors_ = true; }

 private:
  void stop(const QString& why) {
    error_ = why;
    changed_();
  }

  Jobs& jobs_;
  Job job_;
  std::function<void()> changed_;
  std::chrono::milliseconds delay_;
  std::any key_;
  Ptr last_;
  bool current_ = false;
  bool shows_errors_ = false;
  QString error_;
};

}  // namespace joinscope
