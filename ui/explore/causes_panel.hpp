#pragma once

#include <vector>

#include "core/api/explain.hpp"
#include "ui/state/app_state.hpp"
#include "ui/widgets/wiring.hpp"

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
  void show_counts(const std::vector<CauseCount>& counts, const Truth& truth);

  AppState& state_;
  QLabel* summary_ = named(make_paragraph({}, "muted"), tr("Misses of the whole join"));
  /// In the order of Cause.
  std::vector<CountRow*> rows_;
  Derived<std::vector<CauseCount>> counts_;
};

}  // namespace joinscope
