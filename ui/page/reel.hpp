#pragma once

#include <QJsonObject>
#include <unordered_map>
#include <vector>

#include "ui/page/page_parts.hpp"

namespace joinscope {

/// The frames of one view at one size. It holds each distinct mark once, with the frames in which
/// it shows, in an order that suits them all.
class Reel {
 public:
  explicit Reel(QSize size) : size_(size) {}

  /// In the order of painting.
  void add_frame(const std::vector<PlacedPart>& parts);
  [[nodiscard]] QJsonObject to_json() const;

 private:
  static constexpr int kEnd = -1;

  struct Entry {
    PlacedPart part;
    /// The first frame of each stretch in which it shows, and the one after its last.
    std::vector<int> stretches;
    int next = kEnd;
  };

  struct PartHash {
    std::size_t operator()(const PlacedPart& part) const;
  };

  QSize size_;
  int frames_ = 0;
  /// A linked list, which begins after the first.
  std::vector<Entry> entries_{1};
  std::unordered_map<PlacedPart, int, PartHash> places_;
};

}  // namespace joinscope
