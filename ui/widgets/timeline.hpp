#pragma once

#include <QWidget>
#include <vector>

#include "core/api/finds.hpp"
#include "ui/state/play_head.hpp"

namespace joinscope {

QString title_of(Phase phase);
QColor colour_of(Phase phase);

/// A trace's phases side by side, with a tick for each match, and hatched after the last.
/// Dragging scrubs.
class Timeline : public QWidget {
 public:
  explicit Timeline(PlayHead& head);

  [[nodiscard]] QSize sizeHint() const override;
  [[nodiscard]] double position_of(std::size_t step) const;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  struct Span {
    Phase phase;
    std::size_t begin;
    std::size_t end;
  };

  void read_run();
  void paint_titles(QPainter& painter) const;
  [[nodiscard]] double edge_before(std::size_t step) const;

  PlayHead& head_;
  QueryRunPtr run_;
  std::vector<Span> spans_;
  std::vector<Find> finds_;
  /// The distances that are computed after the last of them.
  std::size_t idle_distances_ = 0;
};

}  // namespace joinscope
