#include "ui/compare/legend_strip.hpp"

#include <QPainter>
#include <algorithm>

namespace joinscope {

void LegendStrip::set_keys(std::vector<MapKey> first, const std::vector<MapKey>& second) {
  for (const MapKey& key : second) {
    if (std::ranges::count(first, key.text, &MapKey::text) == 0) first.push_back(key);
  }
  footer_.legend = std::move(first);
  setFixedHeight(footer_.height(width()));
  update();
}

void LegendStrip::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  footer_.paint(painter, size());
}

void LegendStrip::resizeEvent(QResizeEvent* /*event*/) {
  setFixedHeight(footer_.height(width()));
}

}  // namespace joinscope
