#pragma once

#include <atomic>
#include <list>
#include <memory>
#include <mutex>
#include <string>
#include <typeindex>
#include <vector>

#include "core/support/disk_cache.hpp"
#include "core/support/lazy.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// All that an artifact is made from.
struct ArtifactKey {
  std::string settings;
  /// Sets, graphs and NN-Maps are immutable, so in memory each stands for its own content.
  std::vector<std::weak_ptr<const void>> sources;
};

/// What can be built again: graphs, NN-Maps, orders, projections and true pairs. Every catalog of
/// a project shares it, and dropping an entry loses only time. Any thread may call anything.
class ArtifactStore {
 public:
  /// Of each type. Past that, the entry that was used longest ago goes.
  static constexpr std::size_t kMostEntries = 32;

  explicit ArtifactStore(DiskCache disk = {}) : disk_(std::move(disk)) {}

  /// Where the artifact is, or will be once someone computes it.
  template <class T>
  std::shared_ptr<Lazy<T>> slot(const ArtifactKey& key, std::size_t most = kMostEntries) {
    const std::scoped_lock lock(mutex_);
    if (auto found = find(typeid(T), key)) return std::static_pointer_cast<Lazy<T>>(found);
    auto made = std::make_shared<Lazy<T>>();
    add({typeid(T), key, made}, most);
    return made;
  }

  /// Null unless it is in memory. Never waits for a build.
  template <class T>
  std::shared_ptr<const T> peek(const ArtifactKey& key) {
    const std::scoped_lock lock(mutex_);
    const auto found = std::static_pointer_cast<Lazy<T>>(find(typeid(T), key));
    return found ? found->peek() : nullptr;
  }

  [[nodiscard]] const DiskCache& disk() const { return disk_; }
  /// Names the set's numbers, for keys on the disk.
  std::string content_of(const VectorSetPtr& set);

  /// Runs `work`, and counts its time as offline work.
  template <class Work>
  auto timed(Work work) {
    return counted(offline_seconds_, work);
  }
  template <class Work>
  auto timed_map(Work work) {
    return timed([&] { return counted(map_seconds_, work); });
  }

  /// Spent so far on building, or on reading from the disk; and the part of that for NN-Maps.
  [[nodiscard]] double offline_seconds() const { return offline_seconds_; }
  [[nodiscard]] double map_seconds() const { return map_seconds_; }

 private:
  struct Entry {
    std::type_index type;
    ArtifactKey key;
    std::shared_ptr<void> slot;
  };

  template <class Work>
  static auto counted(std::atomic<double>& seconds, Work work) {
    const Stopwatch clock;
    auto result = work();
    seconds += clock.seconds();
    return result;
  }

  std::shared_ptr<void> find(std::type_index type, const ArtifactKey& key);
  void add(Entry entry, std::size_t most);

  DiskCache disk_;
  std::mutex mutex_;
  /// The latest used first.
  std::list<Entry> entries_;
  std::atomic<double> offline_seconds_{0};
  std::atomic<double> map_seconds_{0};
};

}  // namespace joinscope
