#pragma once

#include <QWidget>

#include "ui/state/diagnosis.hpp"

class QLabel;
class QLineEdit;

namespace joinscope {

/// "Why is this row not returned?", for any data row, by its number, name or text.
class RowQuestion : public QWidget {
 public:
  RowQuestion(AppState& state, Diagnosis& diagnosis);

 private:
  void ask_typed();
  void answer();

  AppState& state_;
  Diagnosis& diagnosis_;
  QLineEdit* field_;
  QLabel* answer_;
  Job job_;
};

}  // namespace joinscope
