#include "ui/widgets/queue_strip.hpp"

#include <QPainter>
#include <algorithm>

#include "ui/render/format.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/trace_layer.hpp"

namespace joinscope {

QueueStrip::QueueStrip(PlayHead& head) : head_(head) {
  name_control(this, tr("Queue"), tr("The points that wait, the next to be visited first"));
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  connect(&head, &PlayHead::moved, this, [this] {
    // A scan has no queue, and as many events to replay as there are rows.
    const bool queues = head_.run() && head_.run()->trace().config.walks();
    state_ = queues ? head_.run()->replay.at(head_.step()) : ReplayState();
    update();
    emit counted(state_.queue.size());
  });
}

QSize QueueStrip::sizeHint() const {
  return {theme().scaled(280), theme().scaled(36)};
}

void QueueStrip::paintEvent(QPaintEvent* /*event*/) {
  const Colours& colours = theme().colours();
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  const int slots_in_view = std::max(1, width() / theme().scaled(74));
  const double pitch = (width() + 4.0) / slots_in_view;
  for (int slot = 0; slot < slots_in_view; ++slot) {
    const QRectF box(slot * pitch + 0.5, 0.5, pitch - 5, height() - 1);
    const bool filled = static_cast<std::size_t>(slot) < state_.queue.size();
    painter.setPen(QPen(filled && slot == 0 ? colours.accent : colours.border, 1,
                        filled ? Qt::SolidLine : Qt::DashLine));
    painter.setBrush(filled ? QBrush(colours.canvas) : QBrush());
    painter.drawRoundedRect(box, 4, 4);
    if (!filled) continue;

    const QueryRun& run = *head_.run();
    const ReplayNode& node = state_.nodes[state_.queue[slot]];
    const QRectF text = box.adjusted(5, 2, -1, -2);
    paint_marker(painter, text.topLeft() + QPointF(theme().scaled(4), text.height() / 4),
                 theme().scaled(8), theme().style(role_of(node, run.trace().roles)));
    painter.setFont(theme().font(0.92, QFont::Medium));
    painter.setPen(colours.text);
    painter.drawText(text.adjusted(theme().scaled(13), 0, 0, 0), Qt::AlignTop,
                     format_number(node.distance, 4));
    painter.setFont(theme().font(0.8));
    painter.setPen(colours.muted);
    const QString name = row_phrase(run.inputs.workload, run.trace().roles.locate(node.node));
    painter.drawText(text, Qt::AlignBottom,
                     painter.fontMetrics().elidedText(name, Qt::ElideLeft, qRound(text.width())));
  }
}

}  // namespace joinscope
