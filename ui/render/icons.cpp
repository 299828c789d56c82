#include "ui/render/icons.hpp"

#include <QIconEngine>
#include <QPainter>
#include <QPixmapCache>
#include <QSvgRenderer>
#include <utility>

#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

class TintedIcon : public QIconEngine {
 public:
  explicit TintedIcon(QString name) : name_(std::move(name)) {}

  [[nodiscard]] QIconEngine* clone() const override { return new TintedIcon(name_); }

  void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State state) override {
    painter->drawPixmap(rect,
                        pixmap(rect.size() * painter->device()->devicePixelRatio(), mode, state));
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    const Colours& colours = theme().colours();
    QColor colour = state == QIcon::On ? colours.accent : mix(colours.text, colours.muted, 0.4);
    if (mode == QIcon::Disabled) colour = mix(colours.window, colours.muted, 0.5);
    const QString key = QString("%1 %2 %3").arg(name_, colour.name()).arg(size.width());
    QPixmap tinted;
    if (size.isEmpty() || QPixmapCache::find(key, &tinted)) return tinted;

    tinted = QPixmap(size);
    tinted.fill(Qt::transparent);
    QPainter painter(&tinted);
    QSvgRenderer(":/icons/" + name_ + ".svg").render(&painter);
    painter.setCompositionMode(QPainter::CompositionMode_SourceIn);
    painter.fillRect(tinted.rect(), colour);
    painter.end();
    QPixmapCache::insert(key, tinted);
    return tinted;
  }

 private:
  QString name_;
};

}  // namespace

QIcon icon(const QString& name) {
  return QIcon(new TintedIcon(name));
}

QIcon marker_icon(const Style& style) {
  QPixmap pixmap(48, 48);
  pixmap.fill(Qt::transparent);
  QPainter painter(&pixmap);
  painter.scale(3, 3);
  paint_marker(painter, {8, 8}, 10, style);
  painter.end();
  return {pixmap};
}

}  // namespace joinscope
