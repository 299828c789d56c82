#pragma once

#include <QFrame>

#include "ui/compare/comparison.hpp"

class QLabel;
class QListWidget;

namespace joinscope {

/// What only one side visited or found. Choosing a match goes to the step that found it.
class DifferenceList : public QFrame {
 public:
  explicit DifferenceList(Comparison& comparison);

 private:
  void show_differences();
  void add_finds(std::size_t side);

  Comparison& comparison_;
  QLabel* found_;
  QLabel* visited_;
  QListWidget* finds_;
};

}  // namespace joinscope
