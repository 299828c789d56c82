#include "ui/page/page_parts.hpp"

#include <QImageWriter>
#include <QJsonObject>
#include <bit>
#include <cmath>

#include "ui/figure/svg.hpp"

namespace joinscope {
namespace {

/// Things up to this size are labels and thumbnails, which keep their size when the page zooms.
constexpr double kMostPinnedHeight = 32;
constexpr double kMostPinnedImage = 130;
constexpr int kCardPicture = 72;

QPoint in_quarters(QPointF pixel) {
  return (pixel * 4).toPoint();
}

/// A cloud is mostly noise, which only a lossy format makes small.
QString compact_address(const QImage& image) {
  static const bool kHasWebp = QImageWriter::supportedImageFormats().contains("webp");
  if (image.width() <= 32 && image.height() <= 32) return data_address(image, "png");
  if (kHasWebp) return data_address(image, "webp", 70);
  return image.hasAlphaChannel() ? data_address(image, "png") : data_address(image, "jpeg", 70);
}

}  // namespace

class PageParts::Fingerprint {
 public:
  Fingerprint& operator<<(std::uint64_t word) {
    value_ = (std::rotl(value_, 29) ^ word) * 0x9E3779B97F4A7C15ULL;
    return *this;
  }
  /// To a hundredth, as it is written.
  Fingerprint& add(double number) {
    return *this << static_cast<std::uint64_t>(std::llround(number * 100));
  }
  Fingerprint& add(const QColor& colour) { return *this << (colour.isValid() ? colour.rgba() : 0); }
  [[nodiscard]] std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 1;
};

struct PageParts::Placer {
  PageParts& parts;
  Fingerprint key;

  /// `make` gives the element, if this is the first of its kind.
  int shape(bool pinned, const auto& make) {
    const auto known = parts.shape_numbers_.constFind(key.value());
    if (known != parts.shape_numbers_.constEnd()) return *known;
    const SvgElement element = make();
    QJsonObject attributes;
    for (const auto& [name, value] : element.attributes) attributes[name] = value;
    const auto number = static_cast<int>(parts.shapes_.size());
    parts.shapes_.append(QJsonArray{element.tag, attributes, element.text, pinned});
    parts.shape_numbers_.insert(key.value(), number);
    return number;
  }

  PlacedPart operator()(const DrawnMarker& marker) {
    key.add(marker.size).add(marker.style.colour)
        << static_cast<std::uint64_t>(marker.style.marker);
    return {shape(true, [&] { return svg_element(marker); }), in_quarters(marker.at)};
  }

  PlacedPart operator()(const DrawnLine& line) {
    key.add(line.width).add(line.colour) << (line.dashed ? 1 : 0);
    const auto make = [&] {
      return svg_element(DrawnLine{{}, line.width, line.colour, line.dashed});
    };
    return {shape(false, make), in_quarters(line.line.p1()), in_quarters(line.line.p2())};
  }

  PlacedPart operator()(const DrawnPath& drawn) {
    const QPainterPath& path = drawn.path;
    const QRectF box = path.controlPointRect();
    bool curved = false;
    for (int i = 0; i < path.elementCount() && !curved; ++i) curved = path.elementAt(i).isCurveTo();
    const bool pinned = curved && box.height() <= kMostPinnedHeight;
    const QPointF middle = pinned ? box.center() : QPointF();
    for (int i = 0; i < path.elementCount(); ++i) {
      const QPainterPath::Element element = path.elementAt(i);
      key.add(element.x - middle.x()).add(element.y - middle.y()) << element.type;
    }
    key.add(drawn.fill).add(drawn.pen.color()).add(drawn.pen.widthF()) << drawn.pen.style();
    const auto make = [&] {
      return svg_element(DrawnPath{path.translated(-middle), drawn.pen, drawn.fill});
    };
    return {shape(pinned, make), in_quarters(middle)};
  }

  PlacedPart operator()(DrawnText text) {
    const QPointF middle =
        text.at + (text.degrees == 0 ? QPointF(text.width / 2, -0.35 * text.size) : QPointF());
    text.at -= middle;
    key.add(text.size).add(text.colour).add(text.degrees) << text.font.weight() << qHash(text.text);
    return {shape(true, [&] { return svg_element(text); }), in_quarters(middle)};
  }

  PlacedPart operator()(DrawnImage image) {
    const bool pinned = image.place.width() <= kMostPinnedImage;
    const QPointF middle = pinned ? image.place.center() : QPointF();
    image.place.translate(-middle);
    key.add(image.place.x()).add(image.place.y()).add(image.place.width())
        << parts.fingerprint_of(image.image);
    const auto make = [&] {
      const QSize most = (image.place.size() * 2).toSize().expandedTo({1, 1});
      const QImage& whole = image.image;
      return svg_element(image, compact_address(whole.width() > most.width()
                                                    ? whole.scaled(most, Qt::IgnoreAspectRatio,
                                                                   Qt::SmoothTransformation)
                                                    : whole));
    };
    return {shape(pinned, make), in_quarters(middle)};
  }

  PlacedPart operator()(const DrawnClip& /*clip*/) { return {}; }
};

PlacedPart PageParts::place(const DrawnItem& item) {
  Placer placer{*this};
  placer.key << item.index();
  return std::visit(placer, item);
}

PlacedPart PageParts::place_card(int card, QPointF at) {
  return {-1 - card, in_quarters(at)};
}

int PageParts::card(const HoverCard& card) {
  const QString text = (QStringList(card.title) + card.lines).join('\n');
  const std::pair key(text, card.picture.isNull() ? 0 : fingerprint_of(card.picture));
  if (const int known = card_numbers_.value(key, -1); known >= 0) return known;
  QJsonArray entry{text};
  if (const QImage& picture = card.picture; !picture.isNull()) {
    const bool large = std::max(picture.width(), picture.height()) > kCardPicture;
    entry << compact_address(large ? picture.scaled(kCardPicture, kCardPicture, Qt::KeepAspectRatio,
                                                    Qt::SmoothTransformation)
                                   : picture);
  }
  const auto number = static_cast<int>(cards_.size());
  cards_.append(entry);
  card_numbers_.insert(key, number);
  return number;
}

std::uint64_t PageParts::fingerprint_of(const QImage& image) {
  std::uint64_t& known = image_fingerprints_[image.cacheKey()];
  if (known != 0) return known;
  Fingerprint key;
  // The padding of a line may hold anything.
  for (int y = 0; y < image.height(); ++y)
    key << qHashBits(image.constScanLine(y), image.width() * image.depth() / 8);
  return known = key.value();
}

}  // namespace joinscope
