#pragma once

#include <QFrame>

#include "ui/results/cleaning.hpp"

class QLabel;

namespace joinscope {

class FileController;
class Segmented;

/// The answer in a sentence, the rule behind it, and the ways to take it along.
class SummaryBar : public QFrame {
 public:
  SummaryBar(Cleaning& cleaning, FileController& files);

  [[nodiscard]] QList<QAction*> exports() const { return {clean_set_, report_}; }

 private:
  void show_summary();
  void export_clean_set();
  void export_report();

  Cleaning& cleaning_;
  AppState& state_;
  FileController& files_;
  QLabel* summary_;
  QLabel* warning_;
  QWidget* rule_choice_;
  Segmented* rules_;
  QAction* clean_set_;
  QAction* report_;
};

}  // namespace joinscope
