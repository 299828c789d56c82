#pragma once

#include <QWidget>

#include "ui/state/diagnosis.hpp"

class QLabel;

namespace joinscope {

class Fold;

/// The selected query: what it is, what it is doing at this step, and what it found and missed.
class Inspector : public QWidget {
 public:
  Inspector(AppState& state, Diagnosis& diagnosis);

 private:
  QWidget* make_header();
  void show_run();

  AppState& state_;
  QWidget* header_;
  QLabel* picture_;
  QLabel* title_;
  QLabel* caption_;
  QLabel* figures_;
  Fold* matches_;
};

}  // namespace joinscope
