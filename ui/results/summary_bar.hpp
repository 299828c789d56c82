#pragma once

#include <QComboBox>

#include "ui/results/cleaning.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

/// The question, its answer in a sentence, the rule behind that, and the ways to take it along.
class SummaryBar : public QFrame {
 public:
  explicit SummaryBar(Cleaning& cleaning);

  [[nodiscard]] QList<QAction*> exports() const { return {clean_set_, report_, table_}; }

 private:
  void list_rules();
  [[nodiscard]] QString answer() const;
  void show_summary();
  void export_clean_set();
  void export_report();
  void export_table();

  Cleaning& cleaning_;
  AppState& state_;
  QLabel* summary_ = named(new ElidedLabel("title"), tr("Summary"));
  QLabel* warning_ = named(new ElidedLabel("warning"), tr("Chains"));
  QComboBox* rules_ =
      named(new QComboBox, tr("Which row to keep"), tr("Which of two duplicates stays"));
  QAction* clean_set_;
  QAction* report_;
  QAction* table_;
  std::vector<QPushButton*> buttons_;
};

}  // namespace joinscope
