#pragma once

#include <QHash>
#include <QJsonArray>
#include <QPointF>
#include <cstdint>

#include "ui/render/drawing.hpp"
#include "ui/render/map_layer.hpp"

namespace joinscope {

/// A shape or a hover card of PageParts, at a place. Places are in quarters of a pixel.
struct PlacedPart {
  /// A shape's number, or -1 less a card's.
  int part = 0;
  QPoint at;
  /// Of a line.
  QPoint to;

  bool operator==(const PlacedPart&) const = default;
};

/// What all pictures of a web page share: each distinct shape and hover card once. It is cheap to
/// copy. resources/page/data.js describes what it writes.
class PageParts {
 public:
  /// Anything but a clip.
  PlacedPart place(const DrawnItem& item);
  static PlacedPart place_card(int card, QPointF at);
  int card(const HoverCard& card);

  [[nodiscard]] const QJsonArray& shapes() const { return shapes_; }
  [[nodiscard]] const QJsonArray& cards() const { return cards_; }

 private:
  class Fingerprint;
  struct Placer;

  std::uint64_t fingerprint_of(const QImage& image);

  QJsonArray shapes_;
  QJsonArray cards_;
  QHash<std::uint64_t, int> shape_numbers_;
  QHash<std::pair<QString, std::uint64_t>, int> card_numbers_;
  QHash<qint64, std::uint64_t> image_fingerprints_;
};

}  // namespace joinscope
