#pragma once

#include <QWidget>

#include "ui/state/play_head.hpp"

namespace joinscope {

/// The phases in a row, and under them the lines of the present phase with the current one lit.
/// A click on a phase goes to its first step.
class Pseudocode : public QWidget {
 public:
  explicit Pseudocode(PlayHead& head);

  /// Empty without a run.
  [[nodiscard]] QString lit_line() const;
  [[nodiscard]] QSize sizeHint() const override;

 protected:
  void mousePressEvent(QMouseEvent* event) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  PlayHead& head_;
};

}  // namespace joinscope
