#pragma once

#include <QWidget>
#include <vector>

#include "core/api/explain.hpp"
#include "ui/state/app_state.hpp"

class QLabel;

namespace joinscope {

class CountRow;

/// The misses of the whole join by cause, counted while it is showing. A click selects the queries.
class CausesPanel : public QWidget {
 public:
  explicit CausesPanel(AppState& state);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  void count();
  void show_counts();

  AppState& state_;
  QLabel* summary_;
  /// In the order of Cause.
  std::vector<CountRow*> rows_;
  std::vector<CauseCount> counts_;
  JoinRunPtr counted_;
  Job job_;
};

}  // namespace joinscope
