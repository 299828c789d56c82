#pragma once

#include <QWidget>

#include "ui/state/play_head.hpp"

namespace joinscope {

/// The front of the queue at the play head's step: each point's row and distance. It hides for
/// a search that has no queue.
class QueueStrip : public QWidget {
 public:
  explicit QueueStrip(PlayHead& head);

  [[nodiscard]] QSize sizeHint() const override;

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  PlayHead& head_;
  ReplayState state_;
};

}  // namespace joinscope
