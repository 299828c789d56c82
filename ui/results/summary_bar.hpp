#pragma once

#include "ui/results/cleaning.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

/// The answer in a sentence, the rule behind it, and the ways to take it along.
class SummaryBar : public QFrame {
 public:
  explicit SummaryBar(Cleaning& cleaning);

  [[nodiscard]] QList<QAction*> exports() const { return {clean_set_, report_}; }

 private:
  void show_summary();
  void export_clean_set();
  void export_report();

  Cleaning& cleaning_;
  AppState& state_;
  QLabel* summary_ = named(new ElidedLabel("title"), tr("Summary"));
  QLabel* warning_ = named(new ElidedLabel("warning"), tr("Chains"));
  QWidget* rule_choice_ = new QWidget;
  Segmented* rules_ = new Segmented(tr("Which row to keep"));
  QAction* clean_set_;
  QAction* report_;
};

}  // namespace joinscope
