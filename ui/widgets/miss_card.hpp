#pragma once

#include <QFrame>

#include "ui/state/diagnosis.hpp"

class QLabel;
class QPushButton;

namespace joinscope {

/// The verdict on the chosen miss, the step where it was lost, and its fix. It hides while the
/// query has no miss.
class MissCard : public QFrame {
 public:
  MissCard(AppState& state, Diagnosis& diagnosis);

 private:
  void show_miss();
  void show_fix();
  void apply_fix();

  AppState& state_;
  Diagnosis& diagnosis_;
  QLabel* cause_;
  QLabel* verdict_;
  QLabel* advice_;
  QPushButton* jump_;
  QPushButton* apply_;
};

}  // namespace joinscope
