#pragma once

#include <QHeaderView>
#include <QPainter>

#include "ui/render/marker.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {

/// Marks the sorted column over its title, which the usual arrow would cover in so narrow a one.
class SortHeader : public QHeaderView {
 public:
  SortHeader() : QHeaderView(Qt::Horizontal) { setSectionsClickable(true); }

 protected:
  void paintSection(QPainter* painter, const QRect& rect, int section) const override {
    painter->save();
    QHeaderView::paintSection(painter, rect, section);
    painter->restore();
    if (section != sortIndicatorSection()) return;
    const bool ascends = sortIndicatorOrder() == Qt::AscendingOrder;
    paint_marker(*painter, QPointF(rect.center().x(), rect.top() + 3.5), 6,
                 {theme().colours().accent, ascends ? Marker::kTriangle : Marker::kTriangleDown});
  }
};

}  // namespace joinscope
