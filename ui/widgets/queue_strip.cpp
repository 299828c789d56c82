#include "ui/widgets/queue_strip.hpp"

#include <QPainter>
#include <algorithm>

#include "core/api/finds.hpp"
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
    setVisible(queues);
  });
}

QSize QueueStrip::sizeHint() const {
  return {theme().scaled(280), theme().scaled(36)};
}

void QueueStrip::paintEvent(QPaintEvent* /*event*/) {
  const Colours& colours = theme().colours();
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setFont(theme().font(0.88));
  painter.setPen(colours.muted);
  painter.drawText(rect(), Qt::AlignVCenter,
                   state_.queue.empty()
                       ? tr("The queue is empty.")
                       : tr("%1 in the\nqueue").arg(format_count(state_.queue.size())));
  const int left = theme().scaled(70);
  const int slots_in_view = std::max(1, (width() - left) / theme().scaled(74));
  const double pitch = (width() - left + 4.0) / slots_in_view;
  for (int slot = 0; slot < slots_in_view && slot < std::ssize(state_.queue); ++slot) {
    const QRectF box(left + slot * pitch + 0.5, 0.5, pitch - 5, height() - 1);
    painter.setPen(slot == 0 ? colours.accent : colours.border);
    painter.setBrush(colours.canvas);
    painter.drawRoundedRect(box, 4, 4);

    const QueryRun& run = *head_.run();
    const ReplayNode& node = state_.nodes[state_.queue[slot]];
    const QRectF text = box.adjusted(5, 2, -1, -2);
    const bool wrong =
        node.match && is_wrong_result(run, run.trace().roles.data_row(node.node), node.distance);
    paint_marker(
        painter, text.topLeft() + QPointF(theme().scaled(4), text.height() / 4), theme().scaled(8),
        wrong ? wrong_result_key(1).style : theme().style(role_of(node, run.trace().roles)));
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
