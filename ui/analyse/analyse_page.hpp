#pragma once

#include <QWidget>

#include "ui/analyse/lineup.hpp"
#include "ui/analyse/run_book.hpp"

namespace joinscope {

/// The Analyse workspace: the paper's experiments on the user's own vectors.
class AnalysePage : public QWidget {
 public:
  explicit AnalysePage(AppState& state);
  ~AnalysePage() override;

 private:
  RunBook book_;
  Lineup lineup_;
};

}  // namespace joinscope
