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

}  // namespace joinscope
