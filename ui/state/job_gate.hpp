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
  class Hold {
   public:
    /// Throws Cancelled if `stop` comes first.
    Hold(JobGate& gate, bool exclusive, std::stop_token stop, std::chrono::milliseconds delay);
    ~Hold() { leave(); }
    Hold(const Hold&) = delete;
    Hold& operator=(const Hold&) = delete;

    /// Lets those who wait for a shared hold go first.
    void make_way();
    /// Whether nobody else has been inside since this hold entered.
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
