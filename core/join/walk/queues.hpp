#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/graph/sorted_place.hpp"

namespace joinscope {

/// What offering a point to a bounded queue did.
struct Offer {
  bool taken = false;
  /// A waiting point that had to make room.
  std::optional<Neighbour> evicted;
};

/// The nearest `capacity` points that wait for the greedy phase. Most searches pop a few points and
/// never fill it, so only the nearest is kept in front, until the order of the rest matters.
class GreedyQueue {
 public:
  explicit GreedyQueue(std::size_t capacity) : capacity_(capacity) {}

  void clear() {
    points_.clear();
    sorted_ = false;
  }
  [[nodiscard]] bool empty() const { return points_.empty(); }
  [[nodiscard]] Neighbour front() const { return points_.front(); }

  /// Nearest first.
  std::span<const Neighbour> waiting() {
    if (!std::exchange(sorted_, true)) std::ranges::sort(points_, std::less{});
    return points_;
  }

  void pop() {
    points_.erase(points_.begin());
    if (!sorted_ && !points_.empty())
      std::swap(points_.front(), *std::ranges::min_element(points_, std::less{}));
  }

  Offer offer(Neighbour point) {
    Offer result;
    if (points_.size() == capacity_) {
      if (!(point < waiting().back())) return result;
      result.evicted = points_.back();
      points_.pop_back();
    }
    if (sorted_) {
      points_.insert(points_.begin() + sorted_place<Neighbour>(points_, point), point);
    } else {
      points_.push_back(point);
      if (point < points_.front()) std::swap(points_.back(), points_.front());
    }
    result.taken = true;
    return result;
  }

 private:
  std::size_t capacity_;
  std::vector<Neighbour> points_;
  bool sorted_ = false;
};

/// The same without a limit, as a heap: under a narrow filter, most of the graph may wait.
class OpenQueue {
 public:
  explicit OpenQueue(std::size_t /*capacity*/) {}

  void clear() { points_.clear(); }
  [[nodiscard]] bool empty() const { return points_.empty(); }
  [[nodiscard]] Neighbour front() const { return points_.front(); }
  [[nodiscard]] std::span<const Neighbour> waiting() const { return points_; }

  void pop() {
    std::ranges::pop_heap(points_, std::greater{});
    points_.pop_back();
  }

  Offer offer(Neighbour point) {
    points_.push_back(point);
    std::ranges::push_heap(points_, std::greater{});
    return {true};
  }

 private:
  std::vector<Neighbour> points_;
};

/// The nearest `capacity` out-of-range points that hybrid search has seen, expanded or not. As the
/// expanded ones keep their places, the search ends once it finds nothing nearer.
class HybridBeam {
 public:
  explicit HybridBeam(std::size_t capacity) : capacity_(capacity) {}

  void clear() {
    entries_.clear();
    next_ = 0;
    overflowed_ = false;
  }
  /// Whether any point was turned away or pushed out.
  [[nodiscard]] bool overflowed() const { return overflowed_; }

  Offer offer(Neighbour point) {
    Offer result;
    if (entries_.size() == capacity_) {
      overflowed_ = true;
      if (!(point < entries_.back())) return result;
      if (!entries_.back().expanded) result.evicted = entries_.back();
      entries_.pop_back();
    }
    const std::ptrdiff_t place = sorted_place<Entry>(entries_, point);
    entries_.insert(entries_.begin() + place, {point, false});
    next_ = std::min(next_, static_cast<std::size_t>(place));
    result.taken = true;
    return result;
  }

  /// The nearest point that still waits.
  std::optional<Neighbour> pop() {
    while (next_ < entries_.size() && entries_[next_].expanded) ++next_;
    if (next_ == entries_.size()) return std::nullopt;
    entries_[next_].expanded = true;
    return entries_[next_];
  }

 private:
  struct Entry : Neighbour {
    bool expanded;
  };

  std::size_t capacity_;
  std::vector<Entry> entries_;
  std::size_t next_ = 0;
  bool overflowed_ = false;
};

}  // namespace joinscope
