#pragma once

#include <QFrame>

#include "ui/state/app_state.hpp"

class QAbstractButton;
class QLabel;

namespace joinscope {

/// What the clicks on charts have selected, and the way from there to a traversal.
class SelectionStrip : public QFrame {
 public:
  explicit SelectionStrip(AppState& state);

  /// What it says while nothing is selected.
  void set_hint(const QString& hint);

 private:
  void follow();
  void step(int by);

  AppState& state_;
  QString hint_;
  QLabel* text_;
  QAbstractButton* previous_;
  QAbstractButton* next_;
  QAbstractButton* clear_;
  QAbstractButton* explore_;
};

}  // namespace joinscope
