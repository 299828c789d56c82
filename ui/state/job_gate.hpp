#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <stop_token>

namespace joinscope {

/// A readers-writer lock whose waits can be cancelled. Shared holders go first: a timing waits for
/// a quiet moment, and holds up nobody while it waits.
class JobGate {
 public:
  /// Holds the gate while it lives.
  class Lock {
   public:
    /// Throws Cancelled if `stop` comes first.
    Lock(JobGate& gate, bool exclusive, std::stop_token stop, std::chrono::milliseconds delay);
    ~Lock() { leave(); }
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;

    /// Lets those who wait for a shared lock go first.
    void make_way();
    /// Whether nobody else has been inside since this lock entered.
    [[nodiscard]] bool alone() const;

   private:
    void enter();
    void leave();

    JobGate& gate_;
    bool exclusive_;
    std::stop_token stop_;
    bool inside_ = false;
    bool entered_alone_ = false;
    std::uint64_t entry_ = 0;
  };

 private:
  std::mutex mutex_;
  std::condition_variable_any changed_;
  int inside_ = 0;
  int waiting_shared_ = 0;
  bool exclusive_ = false;
  std::uint64_t entries_ = 0;
};

}  // namespace joinscope
