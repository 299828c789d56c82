#pragma once

#include <QWidget>

#include "ui/render/map_painting.hpp"

namespace joinscope {

/// One legend under several maps.
class LegendStrip : public QWidget {
 public:
  /// An entry that both have is listed once.
  void set_keys(std::vector<MapKey> first, const std::vector<MapKey>& second);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  MapFooter footer_;
};

}  // namespace joinscope
