#pragma once

#include "ui/state/diagnosis.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

/// The verdict on the chosen miss, the step where it was lost, and its fix. It hides while the
/// query has no miss, or another row is asked about.
class MissCard : public QFrame {
 public:
  MissCard(AppState& state, Diagnosis& diagnosis);

 private:
  void show_miss();
  void show_fix();
  void apply_fix();

  AppState& state_;
  Diagnosis& diagnosis_;
  QLabel* cause_ = named(make_paragraph({}, "heading"), tr("Cause"));
  QLabel* verdict_ = named(make_paragraph({}, "muted"), tr("Verdict"));
  QLabel* advice_ = named(make_paragraph({}, "small"), tr("Fix"));
  QPushButton* jump_ = make_button(tr("Where it was lost"), tr("Go to the step that lost it (J)"));
  QPushButton* apply_ =
      make_button(tr("Apply the fix"), tr("Take the settings that find it (X)"), "primary");
};

}  // namespace joinscope
