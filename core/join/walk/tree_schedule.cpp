#include "core/join/walk/tree_schedule.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <ranges>

#include "core/support/parallel.hpp"

namespace joinscope {
namespace {

struct Subtree {
  RowId root;
  std::shared_ptr<const std::vector<NodeId>> inherited;
};

/// Each worker goes depth first on a stack of its own, which keeps similar queries on one core,
/// and gives up its oldest subtree whenever another has nothing to do.
class SubtreePool {
 public:
  explicit SubtreePool(std::vector<Subtree> roots) : spare_(std::move(roots)) {}

  /// Waits for a subtree; returns false when all is done.
  bool take(std::vector<Subtree>& stack) {
    std::unique_lock lock(mutex_);
    ++idle_;
    changed_.wait(lock, [&] { return !spare_.empty() || busy_ == 0 || closed_; });
    --idle_;
    if (spare_.empty() || closed_) return false;
    stack.push_back(std::move(spare_.back()));
    spare_.pop_back();
    ++busy_;
    return true;
  }

  void share_from(std::vector<Subtree>& stack) {
    if (idle_.load(std::memory_order_relaxed) == 0 || stack.size() < 2) return;
    const std::scoped_lock lock(mutex_);
    const auto half = stack.begin() + std::ssize(stack) / 2;
    std::move(stack.begin(), half, std::back_inserter(spare_));
    stack.erase(stack.begin(), half);
    changed_.notify_all();
  }

  void finish_stack() {
    const std::scoped_lock lock(mutex_);
    if (--busy_ == 0) changed_.notify_all();
  }

  void close() {
    const std::scoped_lock lock(mutex_);
    closed_ = true;
    changed_.notify_all();
  }
  [[nodiscard]] bool closed() const { return closed_; }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Subtree> spare_;
  int busy_ = 0;
  std::atomic<int> idle_{0};
  std::atomic<bool> closed_{false};
};

}  // namespace

void run_down_tree(const QueryTree& tree, const RowMask& needed, const TreeBody& body,
                   const Progress& progress) {
  std::vector<Subtree> roots;
  double total = 0;
  for (const RowId query : tree.order) {
    if (!needed[query]) continue;
    ++total;
    if (tree.parent[query] == kNoRow) roots.push_back({query, nullptr});
  }
  std::ranges::reverse(roots);
  SubtreePool pool(std::move(roots));
  std::atomic<std::size_t> done{0};

  const auto run_next = [&](std::vector<Subtree>& stack, int worker) {
    const Subtree next = std::move(stack.back());
    stack.pop_back();
    const auto left =
        body(next.root, next.inherited ? *next.inherited : std::span<const NodeId>(), worker);
    const auto children = tree.children[next.root];
    if (children.empty()) return;
    const auto shared_seeds = std::make_shared<const std::vector<NodeId>>(left.begin(), left.end());
    for (const RowId child : std::views::reverse(children)) {
      if (needed[child]) stack.push_back({child, shared_seeds});
    }
  };
  on_each_worker([&](int worker) {
    constexpr std::size_t kReportEvery = 32;
    std::vector<Subtree> stack;
    try {
      for (std::size_t count = 0; pool.take(stack); pool.finish_stack()) {
        while (!stack.empty() && !pool.closed()) {
          progress.check();
          run_next(stack, worker);
          pool.share_from(stack);
          if (++count % kReportEvery != 0) continue;
          const auto so_far = static_cast<double>(done += kReportEvery);
          if (worker == 0) progress.report("Joining", so_far / total);
        }
      }
    } catch (...) {
      pool.close();
      throw;
    }
  });
}

}  // namespace joinscope
