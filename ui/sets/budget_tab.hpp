#pragma once

#include <QJsonObject>
#include <QWidget>
#include <vector>

#include "core/api/experiments.hpp"
#include "ui/state/app_state.hpp"

class QLabel;
class QPushButton;
class QSlider;
class QTableWidget;

namespace joinscope {

class SetDiagram;

/// The diagram of sets and maps, and the choice of maps under a memory budget.
class BudgetTab : public QWidget {
 public:
  explicit BudgetTab(AppState& state);

 private:
  [[nodiscard]] QString frequency_key(SetPair pair) const;
  [[nodiscard]] double frequency(SetPair pair) const;
  void edit_frequency(int row);
  void run_pilot();
  void build_maps();
  void refresh();
  void show_table();

  AppState& state_;
  /// By the names of both sets, which outlast a change of the others.
  QJsonObject frequencies_;
  /// The sets that the pilot ran on; it is void for any others.
  std::vector<VectorSetPtr> piloted_;
  NnMapPilot pilot_;
  std::vector<NnMapChoice> choices_;
  SetDiagram* diagram_;
  QSlider* budget_;
  QLabel* budget_text_;
  QPushButton* action_;
  QTableWidget* table_;
  QLabel* hint_;
  Job pilot_job_;
};

}  // namespace joinscope
