#include "ui/explore/count_row.hpp"

#include <QPainter>
#include <algorithm>

#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

CountRow::CountRow(const QString& name, const QString& tip) {
  setText(name);
  name_control(this, name, tip);
  setAttribute(Qt::WA_Hover);
  setFocusPolicy(Qt::TabFocus);
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  setCursor(Qt::PointingHandCursor);
  setEnabled(false);
}

void CountRow::set_count(std::size_t count, double share, const QString& figure) {
  count_ = count;
  share_ = share;
  figure_ = figure;
  setAccessibleDescription(figure);
  setEnabled(count > 0);
  update();
}

QSize CountRow::sizeHint() const {
  return QSize(280, 48) * theme().type_scale();
}

void CountRow::paintEvent(QPaintEvent* /*event*/) {
  const Colours& colours = theme().colours();
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(isEnabled() && (hasFocus() || underMouse()) ? colours.accent : colours.border);
  painter.setBrush(isEnabled() ? colours.canvas : colours.window);
  painter.drawRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6);

  const QRect inner = rect().adjusted(9, 6, -9, -6);
  painter.setFont(theme().font(1, isEnabled() ? QFont::Medium : QFont::Normal));
  painter.setPen(isEnabled() ? colours.text : colours.muted);
  painter.drawText(inner, Qt::AlignTop,
                   painter.fontMetrics().elidedText(text(), Qt::ElideRight, inner.width()));
  painter.setFont(theme().font(0.92));
  painter.setPen(colours.muted);
  painter.drawText(inner, Qt::AlignBottom, figure_);
  if (count_ == 0) return;
  QRectF bar(inner.left() + inner.width() * 0.66, inner.bottom() - theme().scaled(9),
             inner.width() * 0.34, theme().scaled(5));
  painter.fillRect(bar, colours.grid);
  bar.setWidth(std::max(1.5, bar.width() * share_));
  painter.fillRect(bar, theme().style(Role::kMissed).colour);
}

}  // namespace joinscope
