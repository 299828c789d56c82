#pragma once

#include <QWidget>

#include "ui/state/app_state.hpp"

class QLabel;

namespace joinscope {

/// Recall, pairs, distances and time of the whole join. They are greyed while out of date.
class JoinFigures : public QWidget {
 public:
  explicit JoinFigures(AppState& state);

 private:
  struct Figure {
    QLabel* value;
    QLabel* caption;
  };

  Figure add_figure(const QString& name);
  void show_figures();
  void show_recall();

  const AppState& state_;
  const WholeJoin& join_;
  Figure recall_;
  Figure pairs_;
  Figure distances_;
  Figure time_;
};

}  // namespace joinscope
