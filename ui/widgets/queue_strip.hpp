#pragma once

#include <QWidget>

#include "ui/state/play_head.hpp"

namespace joinscope {

/// The front of the queue at the play head's step: each point's row and distance.
class QueueStrip : public QWidget {
  Q_OBJECT

 public:
  explicit QueueStrip(PlayHead& head);

  [[nodiscard]] QSize sizeHint() const override;

 signals:
  /// How many are waiting in all.
  void counted(std::size_t waiting);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  PlayHead& head_;
  ReplayState state_;
};

}  // namespace joinscope
