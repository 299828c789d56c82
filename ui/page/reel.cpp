#include "ui/page/reel.hpp"

#include <utility>

namespace joinscope {

std::size_t Reel::PartHash::operator()(const PlacedPart& part) const {
  std::size_t hash = 0;
  for (const int number : {part.part, part.at.x(), part.at.y(), part.to.x(), part.to.y()})
    hash = hash * 1'000'003 + static_cast<std::size_t>(number);
  return hash;
}

void Reel::add_frame(const std::vector<PlacedPart>& parts) {
  int under = 0;
  for (const PlacedPart& part : parts) {
    const auto [place, fresh] = places_.try_emplace(part, static_cast<int>(entries_.size()));
    // A new mark goes just over the one that this frame paints before it.
    if (fresh) {
      const int over = std::exchange(entries_[under].next, place->second);
      entries_.push_back({part, {}, over});
    }
    std::vector<int>& stretches = entries_[place->second].stretches;
    if (!fresh && stretches.back() > frames_) continue;
    if (fresh || stretches.back() < frames_) stretches.insert(stretches.end(), {frames_, frames_});
    ++stretches.back();
    under = place->second;
  }
  ++frames_;
}

QJsonObject Reel::to_json() const {
  QJsonArray marks;
  for (int at = entries_.front().next; at != kEnd; at = entries_[at].next) {
    const auto& [part, stretches, next] = entries_[at];
    QJsonArray mark{part.part, part.at.x(), part.at.y(), part.to.x(), part.to.y()};
    for (const int frame : stretches) mark << frame;
    marks << mark;
  }
  return {{"width", size_.width()}, {"height", size_.height()}, {"marks", marks}};
}

}  // namespace joinscope
