#include "ui/render/drawing.hpp"

#include <QFontMetricsF>
#include <QGuiApplication>
#include <QPaintEngine>
#include <QPainter>
#include <QScreen>
#include <cmath>
#include <numbers>
#include <utility>

namespace joinscope {
namespace {

double magnification(const QTransform& transform) {
  return std::sqrt(std::abs(transform.determinant()));
}

/// Claims every feature, so that Qt hands it shapes and text and never their pixels.
class RecordingEngine : public QPaintEngine {
 public:
  explicit RecordingEngine(Drawing& drawing) : QPaintEngine(AllFeatures), drawing_(drawing) {}

  void keep(DrawnMarker marker) {
    const QTransform transform = painter()->deviceTransform();
    add(DrawnMarker{transform.map(marker.at),
                    marker.size * magnification(transform),
                    {faded(marker.style.colour), marker.style.marker}});
  }

  void keep(const DrawnLine& line) {
    const QTransform transform = painter()->deviceTransform();
    add(DrawnLine{transform.map(line.line), line.width * magnification(transform),
                  faded(line.colour), line.dashed});
  }

  bool begin(QPaintDevice* /*device*/) override { return true; }
  bool end() override { return true; }
  void updateState(const QPaintEngineState& /*state*/) override {}
  [[nodiscard]] Type type() const override { return User; }

  void drawPath(const QPainterPath& path) override { add_path(path, painter()->brush()); }

  using QPaintEngine::drawPolygon;
  void drawPolygon(const QPointF* points, int count, PolygonDrawMode mode) override {
    QPainterPath path;
    path.addPolygon(QList<QPointF>(points, points + count));
    if (mode != PolylineMode) path.closeSubpath();
    if (mode == WindingMode) path.setFillRule(Qt::WindingFill);
    add_path(path, mode == PolylineMode ? QBrush() : painter()->brush());
  }

  void drawTextItem(const QPointF& at, const QTextItem& item) override {
    if (item.text().trimmed().isEmpty()) return;
    const QTransform transform = painter()->deviceTransform();
    const QFont font = item.font();
    const double pixels = font.pixelSize() > 0
                              ? font.pixelSize()
                              : font.pointSizeF() * paintDevice()->logicalDpiY() / 72;
    add(DrawnText{transform.map(at), item.text(), font, faded(painter()->pen().color()),
                  pixels * std::hypot(transform.m21(), transform.m22()),
                  item.width() * std::hypot(transform.m11(), transform.m12()),
                  std::atan2(transform.m12(), transform.m11()) * 180 / std::numbers::pi});
  }

  void drawPixmap(const QRectF& place, const QPixmap& pixmap, const QRectF& part) override {
    drawImage(place, pixmap.toImage(), part, {});
  }

  void drawImage(const QRectF& place, const QImage& image, const QRectF& part,
                 Qt::ImageConversionFlags /*flags*/) override {
    QImage shown = part.toRect() == image.rect() ? image : image.copy(part.toRect());
    if (painter()->opacity() < 1) {
      shown.convertTo(QImage::Format_ARGB32_Premultiplied);
      QPainter fading(&shown);
      fading.setCompositionMode(QPainter::CompositionMode_DestinationIn);
      fading.fillRect(shown.rect(), faded(Qt::black));
    }
    add(DrawnImage{painter()->deviceTransform().mapRect(place), std::move(shown)});
  }

 private:
  [[nodiscard]] QColor faded(QColor colour) const {
    if (painter()->opacity() < 1)
      colour.setAlphaF(static_cast<float>(colour.alphaF() * painter()->opacity()));
    return colour;
  }

  void add_path(const QPainterPath& path, const QBrush& brush) {
    const QTransform transform = painter()->deviceTransform();
    const bool solid = brush.style() == Qt::SolidPattern;
    if (!solid && brush.style() != Qt::NoBrush) add_as_image(path, brush);
    QPen pen = painter()->pen();
    if (pen.style() == Qt::NoPen && (!solid || brush.color().alpha() == 0)) return;
    pen.setWidthF(pen.isCosmetic() ? std::max(pen.widthF(), 1.0)
                                   : pen.widthF() * magnification(transform));
    pen.setCosmetic(false);
    pen.setColor(faded(pen.color()));
    add(DrawnPath{transform.map(path), pen, solid ? faded(brush.color()) : QColor()});
  }

  void add_as_image(const QPainterPath& path, const QBrush& brush) {
    const QRect box = path.boundingRect().toAlignedRect();
    if (box.isEmpty()) return;
    QImage image(box.size() * 2, QImage::Format_ARGB32_Premultiplied);
    image.fill(Qt::transparent);
    QPainter filling(&image);
    filling.setRenderHint(QPainter::Antialiasing);
    filling.scale(2, 2);
    filling.translate(-box.topLeft());
    filling.fillPath(path, brush);
    filling.end();
    drawImage(box, image, image.rect(), {});
  }

  void add(DrawnItem item) {
    // A widget that is rendered gets its own bounds as the system's clip.
    std::optional<QRectF> clip;
    if (!systemClip().isEmpty()) clip = systemClip().boundingRect();
    if (painter()->hasClipping()) {
      const QRectF own = painter()->deviceTransform().mapRect(painter()->clipBoundingRect());
      clip = clip ? *clip & own : own;
    }
    if (std::exchange(clip_, clip) != clip) drawing_.items.emplace_back(DrawnClip{clip});
    drawing_.items.push_back(std::move(item));
  }

  Drawing& drawing_;
  std::optional<QRectF> clip_;
};

class RecordingDevice : public QPaintDevice {
 public:
  explicit RecordingDevice(Drawing& drawing) : size_(drawing.size), engine_(drawing) {}

  [[nodiscard]] QPaintEngine* paintEngine() const override { return &engine_; }

 private:
  [[nodiscard]] int metric(PaintDeviceMetric asked) const override {
    // Text is measured for the screen, and must fit the boxes that were laid out there.
    const int dots = qRound(QGuiApplication::primaryScreen()->logicalDotsPerInch());
    switch (asked) {
      case PdmWidth:
        return size_.width();
      case PdmHeight:
        return size_.height();
      case PdmWidthMM:
        return size_.width() * 254 / (10 * dots);
      case PdmHeightMM:
        return size_.height() * 254 / (10 * dots);
      case PdmDpiX:
      case PdmDpiY:
      case PdmPhysicalDpiX:
      case PdmPhysicalDpiY:
        return dots;
      case PdmDepth:
        return 32;
      case PdmDevicePixelRatioScaled:
        return static_cast<int>(devicePixelRatioFScale());
      case PdmDevicePixelRatio:
        return 1;
      default:
        return 0;
    }
  }

  QSize size_;
  mutable RecordingEngine engine_;
};

RecordingEngine* recorder_of(const QPainter& painter) {
  return dynamic_cast<RecordingEngine*>(painter.paintEngine());
}

struct ItemPainter {
  QPainter& painter;

  void operator()(const DrawnMarker& marker) const {
    if (RecordingEngine* recorder = recorder_of(painter)) return recorder->keep(marker);
    paint_marker(painter, marker.at, marker.size, marker.style);
  }

  void operator()(const DrawnLine& line) const {
    if (RecordingEngine* recorder = recorder_of(painter)) return recorder->keep(line);
    painter.setPen(line_pen(line.colour, line.width, line.dashed));
    painter.drawLine(line.line);
  }

  void operator()(const DrawnPath& path) const {
    painter.setPen(path.pen);
    painter.setBrush(path.fill.isValid() ? QBrush(path.fill) : QBrush());
    painter.drawPath(path.path);
  }

  void operator()(const DrawnText& text) const {
    // Sizes are whole pixels, and small ones are hinted: so it is set large, and made to fit.
    constexpr int kLarge = 64;
    QFont font = text.font;
    font.setPixelSize(kLarge);
    font.setHintingPreference(QFont::PreferNoHinting);
    const double natural = QFontMetricsF(font).horizontalAdvance(text.text);
    if (natural <= 0 || text.width <= 0) return;
    painter.save();
    painter.translate(text.at);
    painter.rotate(text.degrees);
    painter.scale(text.width / natural, text.size / kLarge);
    painter.setFont(font);
    painter.setPen(text.colour);
    painter.drawText(QPointF(), text.text);
    painter.restore();
  }

  void operator()(const DrawnImage& image) const { painter.drawImage(image.place, image.image); }

  void operator()(const DrawnClip& clip) const {
    if (clip.area) painter.setClipRect(*clip.area, Qt::IntersectClip);
  }
};

}  // namespace

Drawing record(QSize size, const std::function<void(QPainter&)>& paint) {
  Drawing drawing{size};
  RecordingDevice device(drawing);
  QPainter painter(&device);
  paint(painter);
  painter.end();
  return drawing;
}

bool is_recording(const QPainter& painter) {
  return recorder_of(painter) != nullptr;
}

void paint_item(QPainter& painter, const DrawnItem& item) {
  std::visit(ItemPainter{painter}, item);
}

void paint_drawing(QPainter& painter, const Drawing& drawing) {
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  painter.save();
  for (const DrawnItem& item : drawing.items) {
    if (std::holds_alternative<DrawnClip>(item)) {
      painter.restore();
      painter.save();
    }
    paint_item(painter, item);
  }
  painter.restore();
}

QPen line_pen(const QColor& colour, double width, bool dashed) {
  QPen pen(colour, width, Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin);
  const double period = (6 + 3 * width) / std::max(width, 0.1);
  if (dashed) pen.setDashPattern({0.6 * period, 0.4 * period});
  return pen;
}

}  // namespace joinscope
