#pragma once

#include <QWidget>

#include "ui/analyse/experiment_view.hpp"

namespace joinscope {

/// The Analyse workspace: the paper's experiments on the user's own vectors.
class AnalysePage : public QWidget {
 public:
  explicit AnalysePage(AppState& state);
  ~AnalysePage() override;

 private:
  Bench bench_;
};

/// Chooses the first whose title holds `title`. Throws UsageError, with the titles, if none does.
void show_experiment(const QWidget& window, const QString& title);

}  // namespace joinscope
