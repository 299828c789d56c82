#pragma once

#include <QWidget>

#include "ui/state/diagnosis.hpp"

class QLabel;

namespace joinscope {

/// The selected query: what it is, what it found and missed, and why.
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
  QLabel* text_;
  QLabel* figures_;
};

}  // namespace joinscope
